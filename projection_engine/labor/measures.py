"""The measures of work and aging."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.ages import AgeBand
from projection_engine.housing.homes import Homes, homes_of
from projection_engine.labor.model import labor_force_of
from projection_engine.labor.tables import alone_by_town
from projection_engine.population.measures import Formula, Measure, People

MIN_FOR_A_PERCENT = 100  # below this, one worker moves the change by over a point


def _labor_force(people: People) -> Floats:
    return people.summed(labor_force_of(people.result).by_town)


def _labor_force_change(people: People) -> Floats:
    """Return the percent change since the latest estimated year, or NaN from a small base."""
    base = _labor_force(replace(people, years=[people.result.dataset.first_change_year]))
    change = 100 * (ratio(_labor_force(people), base) - 1)
    return np.where(base >= MIN_FOR_A_PERCENT, change, np.nan)


def _from_age(age: int, by_town: Callable[[Homes, int], Ints]) -> Formula:
    """Return a count of those of an age and over, from figures whose last axis is the age group."""

    def formula(people: People) -> Floats:
        homes, first = homes_of(people.result), people.result.dataset.ages.group_of(age)
        return people.summed(lambda year: by_town(homes, year)[..., first:])

    return formula


def _older(age: int) -> Measure:
    """Return the measure of the people of an age and over."""
    label = f"People {age} and over"
    return Measure(f"aged_{age}_plus", label, "people", 0, lambda p: p.aged(AgeBand(age)))


MEASURES = (
    Measure("labor_force", "Labor force", "people", 0, _labor_force),
    Measure(
        "labor_force_change",
        "Change in labor force",
        "%",
        1,
        _labor_force_change,
        diverging=True,
        from_latest=True,
    ),
    Measure(
        "workers_per_65_plus",
        "Workers per person 65 and over",
        "",
        2,
        lambda people: ratio(_labor_force(people), people.aged(AgeBand(65)), np.nan),
    ),
    *map(_older, (60, 65, 75, 85)),
    *(
        Measure(
            f"alone_{age}_plus",
            f"Living alone, {age} and over",
            "people",
            0,
            _from_age(age, alone_by_town),
        )
        for age in (65, 75)
    ),
    Measure(
        "group_quarters_65_plus",
        "In group quarters, 65 and over",
        "people",
        0,
        _from_age(65, Homes.group_quarters),
    ),
    Measure(
        "caregiver_ratio",
        "People 45 to 64 per person 80 and over",
        "",
        1,
        lambda people: ratio(people.aged(AgeBand(45, 64)), people.aged(AgeBand(80)), np.nan),
    ),
)
