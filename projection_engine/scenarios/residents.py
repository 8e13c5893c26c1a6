"""The `residents` lever: people whom local knowledge adds or removes.

They are a standing difference. A dormitory's students are replaced as they leave, so they neither
age nor fade away; a town that is larger than we thought stays so. The turnover that keeps them
is booked as moves to and from other states, and no other town changes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from projection_engine.arrays import NOBODY, SEXES, Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import at_risk, by_sex, mean_women
from projection_engine.demography.ledger import Ledger, Period
from projection_engine.demography.step import Rates
from projection_engine.errors import InputError
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.scenario import Scenario, in_change
from projection_engine.scenarios.scope import Scope

_MOST_SURPRISE = 2  # a newer total further off than this is another place's, or a slip


@dataclass(frozen=True, eq=False)
class Event:
    dataset: Dataset
    counts: Floats  # people in each single year from the launch
    mix: Floats  # (projected year, town, sex, age): their shares
    ages: tuple[int, int] | None  # given for an institution

    def people(self, year: int) -> Floats:
        mix = np.tensordot(self.dataset.year_weights(year), self.mix, axes=1)
        return self.counts[year - self.dataset.launch_year] * mix

    @property
    def by_projected_year(self) -> Floats:
        return self.counts[:: self.dataset.step, None, None, None] * self.mix


@dataclass(frozen=True, eq=False)
class KnownResidents:
    events: tuple[Event, ...]
    # (projected year, town, sex, age): those in institutions, who have no children or homes.
    people: Floats

    def off_the_line(self, year: int) -> Floats:
        """What a straight line between projected years gets wrong: events come all at once."""
        weights = self.events[0].dataset.year_weights(year)
        gaps = [e.people(year) - np.tensordot(weights, e.by_projected_year, 1) for e in self.events]
        return np.sum(gaps, axis=0)

    def in_institutions(self, year: int) -> Floats:
        """(town, sex, age)"""
        return sum((e.people(year) for e in self.events if e.ages), np.zeros_like(self.people[0]))

    def by_single_year(self, year: int) -> Floats:
        """Those in institutions by (town, sex, single year), at just the ages that were given."""
        groups = self.events[0].dataset.ages
        single = np.arange(groups.open_age + 1)
        group_of = single // groups.width
        people = np.zeros((*self.people.shape[1:-1], len(single)))
        for event in self.events:
            if event.ages:
                inside = ((single >= event.ages[0]) & (single <= event.ages[1])).astype(np.float64)
                share = ratio(inside, np.add.reduceat(inside, groups.lower)[group_of])
                people += event.people(year)[..., group_of] * share
        return people


def about_residents(scenario: Scenario) -> str:
    """What a reader of its flows must know."""
    if all(change.lever != "residents" for change in scenario.changes):
        return ""
    return (
        "People added or removed by local knowledge are booked as moves to and from other states, "
        "wherever they really went. A past year that they change is labelled adjusted."
    )


def add_residents(
    dataset: Dataset,
    ledger: Ledger,
    rates: Sequence[Rates],
    quarters: Floats,
    changes: Sequence[tuple[int, Change, Scope]],
) -> tuple[Ledger, KnownResidents]:
    """`changes` are the lever's, each with its position. `quarters` are in group quarters."""
    population, housed = ledger.population.copy(), np.zeros_like(ledger.population)
    events: list[Event] = []
    for index, change, scope in changes:
        with in_change(index):
            event = _event(dataset, ledger.population, events, change, scope)
        if change.ages and (change.value or 0) < 0:
            event = _from_institutions(event, population, quarters + housed)
        events.append(event)
        population += event.by_projected_year
        housed += event.by_projected_year * bool(change.ages)

    at_home = population - ledger.population - housed
    periods = (
        _rebooked(period, rates[at], population[at : at + 2], at_home[at : at + 2])
        for at, period in enumerate(ledger.periods)
    )
    return replace(ledger, periods=tuple(periods)), KnownResidents(tuple(events), housed)


def _event(
    dataset: Dataset, projected: Floats, earlier: Sequence[Event], change: Change, scope: Scope
) -> Event:
    years = np.arange(dataset.launch_year, dataset.years[-1] + 1)
    start = int(np.ceil(dataset.first_change_year if change.start is None else change.start))
    sexes = np.array([change.sex in (None, sex) for sex in SEXES])
    inside = scope.towns[:, None, None] * sexes[:, None] * scope.ages
    population = projected + sum(event.by_projected_year for event in earlier)
    then = np.tensordot(dataset.year_weights(start), projected, axes=1)
    there = float(((then + sum(event.people(start) for event in earlier)) * inside).sum())

    people = (change.value or 0) if change.total is None else change.total - there
    if change.total and not there / _MOST_SURPRISE <= change.total <= there * _MOST_SURPRISE:
        raise InputError(
            f"A total of {change.total:,.0f} is too far from the {there:,.0f} people that these "
            f"places are projected to have in {start}. Check the place and the number."
        )
    if -people > there:
        raise InputError(
            f"It removes {-people:,.0f} people, but these places have only {int(there):,} of "
            f"{'that sex and ' * bool(change.sex)}these ages in {start}."
        )
    ramp = (years - start) / change.phase_in if change.phase_in else np.heaviside(years - start, 1)
    counts = people * np.clip(ramp, 0, 1) * (years <= (change.end or years[-1]))

    mix = population * inside
    # Later years may have fewer people to remove than the first.
    counts = np.maximum(counts, -np.interp(years, dataset.years, mix.sum(axis=(1, 2, 3))))
    if change.ages and people > 0:
        # An institution's own ages: even over the band, whatever the town's are.
        sizes = population.sum(axis=(2, 3), keepdims=True) + NOBODY
        mix = np.broadcast_to(sizes * inside, population.shape)
    return Event(dataset, counts, ratio(mix, mix.sum(axis=(1, 2, 3), keepdims=True)), change.ages)


def _from_institutions(event: Event, population: Floats, quarters: Floats) -> Event:
    """One that closes takes those in group quarters first, and only then those in households."""

    def total(people: Floats) -> Floats:
        return people.sum(axis=(1, 2, 3), keepdims=True)

    wanted = -event.counts.min()
    housed = np.clip(quarters, 0, population) * (event.mix > 0)
    taken = housed * np.minimum(ratio(wanted, total(housed)), 1)
    at_home = event.mix * ratio(np.maximum(population - housed, 0), population)
    taken += ratio(at_home, total(at_home)) * np.maximum(wanted - total(taken), 0)
    return replace(event, mix=ratio(taken, total(taken)))


def _rebooked(period: Period, rates: Rates, population: Floats, at_home: Floats) -> Period:
    """The period with a new start and end, and accounts that balance."""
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
    fewer = (end - period.end).sum(axis=(1, 2), keepdims=True) < -NOBODY
    not_arriving = np.minimum(np.maximum(-net, 0), period.in_other_states) * fewer
    not_leaving = np.minimum(np.maximum(net, 0), period.out_other_states) * fewer
    return replace(
        draft,
        in_other_states=period.in_other_states - not_arriving + np.maximum(net, 0) - not_leaving,
        out_other_states=period.out_other_states - not_leaving + np.maximum(-net, 0) - not_arriving,
    )
