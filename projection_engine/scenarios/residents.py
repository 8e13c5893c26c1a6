"""The `residents` lever: people whom local knowledge adds or removes.

They are a standing difference. A dormitory's students are replaced as they leave, so they neither
age nor fade away; a town that is larger than we thought stays so. The turnover that keeps them
is booked as moves to and from other states, and no other town changes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from projection_engine.arrays import NOBODY, Floats, ratio
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import at_risk, by_sex, mean_women
from projection_engine.demography.ledger import Ledger, Period
from projection_engine.demography.step import Rates
from projection_engine.errors import InputError
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.scenario import in_change
from projection_engine.scenarios.scope import Scope


@dataclass(frozen=True, eq=False)
class Institutions:
    """Residents added or removed at stated ages. They have no children or homes of their own."""

    people: Floats  # (year, town, sex, age)
    minors: Floats  # (year, town, sex): those under 18 in the age group that holds 18


def add_residents(
    dataset: Dataset,
    ledger: Ledger,
    rates: Sequence[Rates],
    events: Sequence[tuple[int, Change, Scope]],
) -> tuple[Ledger, Institutions]:
    """`events` are the lever's changes, each with its position in the scenario."""
    population = ledger.population.copy()
    housed, minors = np.zeros_like(population), np.zeros(population.shape[:-1])
    split = dataset.ages.group_of(ADULT_AGE)
    for index, change, scope in events:
        with in_change(index):
            added = _added(dataset, population, change, scope)
        population += added
        if change.ages:
            housed += added
            young = dataset.ages.coverage(change.ages[0], min(change.ages[1], ADULT_AGE - 1))
            minors += added[..., split] * ratio(young, scope.ages)[split]

    at_home = population - ledger.population - housed
    periods = (
        _rebooked(period, rates[at], population[at : at + 2], at_home[at : at + 2])
        for at, period in enumerate(ledger.periods)
    )
    return replace(ledger, periods=tuple(periods)), Institutions(housed, minors)


def _added(dataset: Dataset, population: Floats, change: Change, scope: Scope) -> Floats:
    """(year, town, sex, age)"""
    years = np.array(dataset.years)
    start = dataset.first_change_year if change.start is None else change.start
    present = population * scope.towns[:, None, None] * scope.ages
    available = present.sum(axis=(1, 2, 3))
    if change.total is None:
        people = change.value or 0
        ramp = (years - start) / change.phase_in if change.phase_in else years >= start
    else:
        people = change.total - dataset.year_weights(start) @ available
        # From the step before, so that the interpolated year shows the total that was given.
        ramp = years > max(start - dataset.step, dataset.launch_year)
    counts = people * np.clip(ramp, 0, 1) * (years <= (change.end or years[-1]))
    if not counts.any() and change.value:
        raise InputError(
            f"No projected year lies from {start} to {change.end}, so this would not show. "
            f"Projected years are {dataset.step} apart."
        )

    pattern = present
    if change.ages and people > 0:
        # An institution's own ages: even over the band, whatever the town's are.
        sizes = (population.sum(axis=(2, 3)) + NOBODY) * scope.towns
        pattern = np.broadcast_to(sizes[..., None, None] * scope.ages, population.shape)
    elif people < 0 and change.total is None:
        first = int(np.argmax(counts < 0))
        if -counts[first] > available[first]:
            raise InputError(
                f"It removes {-counts[first]:,.0f} people, but these places have only "
                f"{int(available[first]):,} of these ages in {years[first]}."
            )
    # Later years may have fewer people to remove than the first.
    counts = np.maximum(counts, -available)
    return pattern * ratio(counts, pattern.sum(axis=(1, 2, 3)))[:, None, None, None]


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
