"""Where, when and at what ages a change acts in a dataset."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.default_rates import require
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Places
from projection_engine.dataset.tables.labor import WORKING_AGE
from projection_engine.errors import InputError, checked_number
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS, PEOPLE_A_YEAR


@dataclass(frozen=True, eq=False)
class Scope:
    """The weight, from 0 to 1, that a change gives each town, age group and period."""

    towns: Floats
    ages: Floats
    periods: Floats
    effect: Floats  # cumulative years at full strength, for each year from the launch


Scoped = Sequence[tuple[Change, Scope]]


def scope_of(change: Change, dataset: Dataset, places: Places) -> Scope:
    """Return a change's scope, or refuse a change that the dataset cannot support."""
    require(dataset, f"The lever {change.lever}", LEVERS[change.lever].table)
    if change.changes_labor_force:
        dataset.grid(LEVERS[change.lever].table)  # refuses a dataset without it
        if change.ages and change.ages[1] < WORKING_AGE:
            raise InputError(f"The labor force starts at {WORKING_AGE}. Choose older ages.")
    towns, ages = _towns(change, dataset, places), _ages(change, dataset)
    effect = _effect(change, dataset)
    return Scope(towns, ages, np.diff(effect[:: dataset.step]) / dataset.step, effect)


def _towns(change: Change, dataset: Dataset, places: Places) -> Floats:
    towns = np.zeros(len(dataset.launch))
    for place in change.places or (places.state.id,):
        towns[places.resolve(place).towns] = 1
    if LEVERS[change.lever].between_towns and towns.all():
        raise InputError(
            f"{change.lever} moves people between {places.words.towns}, so it does nothing for "
            f"the whole {places.words.state}. Choose a smaller place."
        )
    if change.value and LEVERS[change.lever].value_limits == PEOPLE_A_YEAR:
        residents = float(towns @ dataset.launch.sum(axis=(1, 2)))
        what = f"The value of {change.lever} (people a year, at most the places' population)"
        checked_number(what, change.value, (0, residents))
    return towns


def _ages(change: Change, dataset: Dataset) -> Floats:
    open_age = dataset.ages.open_age
    low, high = change.ages or (0, open_age)
    checked_number(f"The lower age (the last group is {open_age} and over)", low, (0, open_age))
    return dataset.ages.coverage(low, high)


def _effect(change: Change, dataset: Dataset) -> Floats:
    """Return the cumulative years at full strength that a change has had, by year."""
    first, last = dataset.first_change_year, dataset.years[-1]
    years = np.arange(dataset.launch_year, last + 1.0)
    start = first if change.start is None else change.start
    end = last if change.end is None else change.end
    if LEVERS[change.lever].may_start_in_past:
        # Such a lever changes no rate, so it has no effect to accumulate.
        checked_number('"from"', start, (dataset.launch_year + 1, last))
        checked_number('"to"', end, (start, last))
        return np.zeros_like(years)
    checked_number(f'"from" (the years before {first} have happened)', start, (first, last - 1))
    if change.end is not None and not start < end <= last:
        checked_number('"to"', end, (start + 1, last))

    # The area under a ramp that takes phase_in years to reach 1.
    elapsed = np.clip(years, start, end) - start
    ramp = np.minimum(elapsed, change.phase_in)
    return elapsed - ramp + (ramp**2 / (2 * change.phase_in) if change.phase_in else 0)
