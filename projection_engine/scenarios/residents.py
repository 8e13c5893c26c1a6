"""The `residents` lever: people whom local knowledge adds or removes.

They are a constant difference from the projection. A dormitory's students are replaced as they
leave, so they neither age nor fade away, and a town that is larger than we thought stays so. Their
turnover is counted as moves to and from other states, and no other town changes.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from projection_engine.arrays import EPSILON, Floats, ratio
from projection_engine.demography.cohorts import at_risk, by_sex, mean_women
from projection_engine.demography.ledger import Period
from projection_engine.demography.step import Rates
from projection_engine.errors import InputError
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.scenario import Scenario, in_change
from projection_engine.scenarios.scope import Scope
from projection_engine.scenarios.timing import Timeline

_MAX_TOTAL_RATIO = 2  # a total further than this from the projection is probably a mistake


@dataclass(frozen=True, eq=False)
class WithResidents:
    """One year's people, by (town, sex, age), once known residents are added or removed."""

    population: Floats
    in_institutions: Floats  # the part of the difference that has no children or homes
    by_single_year: Floats  # the same people, at just the ages that were given


class KnownResidents:
    """Apply the lever's changes, in order of their first years, to any year of a timeline."""

    def __init__(self, source: Timeline, quarters: Callable[[Floats, int], Floats]) -> None:
        """`quarters` gives those of a year's people who live in group quarters."""
        self._source, self._quarters = source, quarters
        self._dataset = source.dataset
        self._changes: list[tuple[Change, Scope, float]] = []
        own = [(at, *pair) for at, pair in enumerate(source.scoped) if pair[0].changes_residents]
        own.sort(key=lambda entry: self._start(entry[1]))
        # A newer total is measured against its first year, with the changes before it applied.
        firsts = {self._start(change) for _, change, _ in own}
        self._by_year = {year: self._without_changes(year) for year in firsts}
        for index, change, scope in own:
            with in_change(index):
                people = self._size(change, scope)
            self._changes.append((change, scope, people))
            for year, so_far in self._by_year.items():
                self._by_year[year] = self._applied(so_far, year, change, scope, people)

    def in_year(self, year: int) -> WithResidents:
        if year not in self._by_year:
            so_far = self._without_changes(year)
            for change in self._changes:
                so_far = self._applied(so_far, year, *change)
            self._by_year[year] = so_far
        return self._by_year[year]

    def periods(self) -> list[Period]:
        """Return the timeline's periods, with these people in their accounts."""
        source, years = self._source, self._dataset.years
        population = np.stack([self.in_year(year).population for year in years])
        apart = np.stack([source.people(y) + self.in_year(y).in_institutions for y in years])
        at_home = population - apart
        return [
            _rebooked(period, source.rates[at], population[at : at + 2], at_home[at : at + 2])
            for at, period in enumerate(source.periods)
        ]

    def _start(self, change: Change) -> int:
        return ceil(change.start or self._dataset.first_change_year)

    def _without_changes(self, year: int) -> WithResidents:
        people = self._source.people(year)
        singles = np.zeros((*people.shape[:-1], self._dataset.ages.open_age + 1))
        return WithResidents(people, np.zeros_like(people), singles)

    def _size(self, change: Change, scope: Scope) -> float:
        """Return the people whom a change adds, or refuse it."""
        start = self._start(change)
        there = float((self._by_year[start].population * _cells(change, scope)).sum())
        people = (change.value or 0) if change.total is None else change.total - there
        if (
            change.total
            and not there / _MAX_TOTAL_RATIO <= change.total <= there * _MAX_TOTAL_RATIO
        ):
            raise InputError(
                f"A total of {change.total:,.0f} is too far from the {there:,.0f} people that "
                f"these places are projected to have in {start}. Check the place and the number."
            )
        there = round(there, 6)  # or a whole number of people may fall short by rounding error
        if -people > there:
            raise InputError(
                f"It removes {-people:,.0f} people, but these places have only {int(there):,} of "
                f"{'that sex and ' * bool(change.sex)}these ages in {start}."
            )
        return people

    def _applied(
        self, so_far: WithResidents, year: int, change: Change, scope: Scope, people: float
    ) -> WithResidents:
        """Return a year's people after one more change, which adds or removes `people`."""
        start = self._start(change)
        if not start <= year <= (change.end or year):
            return so_far
        population, inside = so_far.population, _cells(change, scope)
        mix = population * inside
        # A later year may have fewer people to remove than the first.
        phased = min((year - start) / change.phase_in, 1) if change.phase_in else 1
        count = max(people * phased, -mix.sum())
        if change.ages and people > 0:
            # An institution's own ages: even over the band, whatever the town's are.
            mix = (population.sum(axis=(1, 2), keepdims=True) + EPSILON) * inside
        elif change.ages:
            housed = self._quarters(self._source.people(year), year) + so_far.in_institutions
            mix = _closed(min(-people, mix.sum()), population, inside, housed)
        added = np.maximum(count * ratio(mix, mix.sum()), -population)
        if not change.ages:
            return replace(so_far, population=population + added)

        groups = self._dataset.ages
        single = np.arange(groups.open_age + 1)
        group_of = single // groups.width
        given = ((single >= change.ages[0]) & (single <= change.ages[1])).astype(np.float64)
        share = ratio(given, np.add.reduceat(given, groups.lower)[group_of])
        singles = so_far.by_single_year + added[..., group_of] * share
        return WithResidents(population + added, so_far.in_institutions + added, singles)


def about_residents(scenario: Scenario) -> str:
    """Return a note on how known residents appear in the flows, or "" if there are none."""
    if not any(change.changes_residents for change in scenario.changes):
        return ""
    return (
        "People added or removed by local knowledge are booked as moves to and from other states, "
        "wherever they really went. A past year that they change is labeled adjusted."
    )


def _cells(change: Change, scope: Scope) -> Floats:
    """Return the change's weights by town, sex and age."""
    sexes = np.array(change.sexes)
    return scope.towns[:, None, None] * sexes[:, None] * scope.ages


def _closed(wanted: float, population: Floats, inside: Floats, quarters: Floats) -> Floats:
    """Return whom a closure takes: those in group quarters first, and then those in households."""
    housed = np.clip(quarters, 0, population) * (inside > 0)
    taken = housed * min(wanted / max(housed.sum(), EPSILON), 1)
    at_home = inside * (population - housed)
    return taken + ratio(at_home, at_home.sum()) * max(wanted - taken.sum(), 0)


def _rebooked(period: Period, rates: Rates, population: Floats, at_home: Floats) -> Period:
    """Return the period with a new start and end, and its events adjusted to balance."""
    start, end = np.maximum(population, 0)
    extra = rates.fertility * mean_women(*at_home)
    births_by_mother = np.maximum(period.births_by_mother + extra, 0)
    births = period.births + by_sex(births_by_mother - period.births_by_mother, rates.sex_shares)
    exposed = at_risk(start - period.start, births - period.births)
    draft = replace(
        period,
        start=start,
        end=end,
        births_by_mother=births_by_mother,
        births=np.maximum(births, 0),
        deaths=np.maximum(period.deaths - exposed * np.expm1(-rates.death_hazard), 0),
    )
    net = draft.net_domestic - period.net_domestic
    # Where people were removed, fewer come and go; where they were added, more do.
    fewer = (end - period.end).sum(axis=(1, 2), keepdims=True) < -EPSILON
    not_arriving = np.minimum(np.maximum(-net, 0), period.in_other_states) * fewer
    not_leaving = np.minimum(np.maximum(net, 0), period.out_other_states) * fewer
    return replace(
        draft,
        in_other_states=period.in_other_states - not_arriving + np.maximum(net, 0) - not_leaving,
        out_other_states=period.out_other_states - not_leaving + np.maximum(-net, 0) - not_arriving,
    )
