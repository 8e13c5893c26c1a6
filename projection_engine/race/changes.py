"""Assign race and ethnicity to the people whom a scenario adds or removes.

Arrays are by (area, group, sex, age). The baseline's cohort change ratios already hold its
migration, so they are not applied to these people: they only age, die, move and have children.
"""

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import at_risk, merge_oldest
from projection_engine.demography.ledger import Period
from projection_engine.race.model import RaceLaunch, mothers_at_the_end
from projection_engine.scenarios.timing import Timeline


class ScenarioGroups:
    """The groups in any year of a timeline, from what the scenario does up to that year."""

    def __init__(
        self,
        dataset: Dataset,
        launch: RaceLaunch,
        timeline: Timeline,
        baseline: Floats,
        immigrants: Floats | None,
    ) -> None:
        """Take each projected year's `baseline` groups, and each group's share of `immigrants`."""
        self._dataset, self._timeline = dataset, timeline
        self._baseline, self._immigrants = baseline, immigrants
        self._areas, counties = launch.areas, dataset.places.counties
        self._counties = Grouping(counties.parent_of[launch.first_town], counties.count)
        self._by_year = {dataset.launch_year: baseline[0]}

    def in_year(self, year: int) -> Floats:
        """Return a year's people by (area, group, sex, age)."""
        if year not in self._by_year:
            self._by_year[year] = self._project(year)
        return self._by_year[year]

    def _project(self, year: int) -> Floats:
        """Interpolate toward the period's unchanged end, then add its changes up to `year`."""
        dataset, total = self._dataset, self._areas.sum
        at = dataset.period_of(year)
        start, part = self.in_year(dataset.years[at]), (year - dataset.years[at]) / dataset.step
        usual, actual = self._timeline.unchanged(at), self._timeline.until(year)

        earlier_changes = self._survive_and_move(start - self._baseline[at], usual)
        end = with_difference(
            self._baseline[at + 1], earlier_changes, total(usual.end), dataset.ages
        )
        people = (1 - part) * start + part * end

        mix = _shares(people)
        immigrants = mix if self._immigrants is None else self._immigrants
        rates, base = self._timeline.rates_until(year), self._timeline.base_rates[at]

        def diverted(flow: str) -> Floats:
            """Return the change in arrivals that comes from homes and caps, not from rates."""
            by_rates = getattr(rates, flow) - getattr(base, flow)
            return total(getattr(actual, flow) - part * getattr(usual, flow) - by_rates)

        within = total(_net_within(actual) - part * _net_within(usual))
        added = total(rates.immigration - base.immigration)[:, None] * immigrants
        added += moved_within_state(diverted("immigration"), immigrants)
        added += moved_within_state(within + diverted("in_other_states"), mix)
        return with_difference(people, added, total(actual.end), dataset.ages)

    def _survive_and_move(self, difference: Floats, period: Period) -> Floats:
        """Age a difference by one period, at each area's rates of dying and moving."""
        total, counties = self._areas.sum, self._counties
        dying = ratio(total(period.deaths), total(at_risk(period.start, period.births)))
        cohorts = at_risk(difference, np.zeros(difference.shape[:-1]))
        alive = merge_oldest(cohorts * (1 - dying[:, None]))

        def leaving(flow: Floats) -> Floats:
            return alive * ratio(total(flow), total(period.survivors))[:, None]

        movers = leaving(period.out_within_state)
        by_county = np.einsum("fgsa,saft->tgsa", counties.sum(movers), period.destinations)
        draw = counties.shares(total(period.in_within_state))
        arrivals: Floats = counties.spread(by_county) * draw[:, None]
        return alive - leaving(period.out_other_states + period.emigration) - movers + arrivals


def with_difference(people: Floats, difference: Floats, totals: Floats, ages: AgeGroups) -> Floats:
    """Add a difference by group, with its children, and scale to `totals` by (area, sex, age).

    No group loses more people than it has. Whatever the difference leaves unexplained, such as
    deaths or moves between states, falls on the groups in proportion.
    """
    changed = np.maximum(people + difference, 0)
    changed = _shares(changed, _shares(people)) * totals[:, None]
    women = ratio(mothers_at_the_end(changed, ages), mothers_at_the_end(people, ages), 1.0)
    changed[..., 0] = people[..., 0] * women[..., None]
    return _shares(changed, _shares(people)) * totals[:, None]


def moved_within_state(net: Floats, mix: Floats) -> Floats:
    """Split each area's net gain by group. Movers keep the groups of the areas that lose them.

    A gain that no other area loses has the `mix` of its own area.
    """
    gained, lost = np.maximum(net, 0)[:, None], np.maximum(-net, 0)[:, None] * mix
    movers = lost.sum(axis=0, keepdims=True)
    from_others = np.minimum(ratio(movers.sum(axis=1), gained.sum(axis=0)), 1)
    return gained * (from_others * _shares(movers) + (1 - from_others) * mix) - lost


def _net_within(period: Period) -> Floats:
    return period.in_within_state - period.out_within_state


def _shares(groups: Floats, if_empty: Floats | None = None) -> Floats:
    """Return each group's share of its cell. By default an empty cell takes its area's."""
    if if_empty is None:
        overall = groups.sum(axis=(2, 3), keepdims=True)
        if_empty = ratio(overall, overall.sum(axis=1, keepdims=True), 1 / groups.shape[1])
    return ratio(groups, groups.sum(axis=1, keepdims=True), if_empty)
