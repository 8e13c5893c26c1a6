"""The `labor_force` and `living_alone` tables."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from projection_engine.arrays import SEXES, Ints
from projection_engine.dataset.age_bands import AgeBand
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.tables.labor import WORKING_AGE
from projection_engine.errors import InputError
from projection_engine.results import older_adults
from projection_engine.results.long_form import Axis, LongTable, Request, sum_by_place
from projection_engine.results.projection import Projection


def labor_force(result: Projection, request: Request) -> LongTable:
    return _of_adults(result, request, "labor_force", result.labor_force.by_town, WORKING_AGE)


def living_alone(result: Projection, request: Request) -> LongTable:
    return _of_adults(result, request, "people", partial(older_adults.living_alone, result.homes))


def youngest_workers(ages: AgeGroups) -> str:
    """Say who is in the age group that the working age splits."""
    first = ages.group_of(WORKING_AGE)
    oldest = ages.lower[first] + ages.width - 1
    if ages.lower[first] == WORKING_AGE:
        return ""
    return f"The group “{ages.labels[first]}” holds workers of {WORKING_AGE} to {oldest}."


def _groups_in(band: AgeBand, ages: AgeGroups, youngest: int) -> slice:
    """Return a band's age groups. Nobody is under `youngest`, so that age starts its group."""
    whole = replace(band, low=0) if band.low == youngest else band
    if whole.splits_a_group(ages):
        raise InputError(
            f"This table is in {ages.width}-year age groups, and {band.text} splits one. "
            "Give bands of whole groups, such as 25-64,65+."
        )
    end = None if band.high is None else ages.group_of(band.high) + 1
    return slice(ages.group_of(band.low), end)


def _of_adults(
    result: Projection,
    request: Request,
    column: str,
    by_town: Callable[[int], Ints],
    youngest: int = 0,
) -> LongTable:
    years, ages = request.years or result.dataset.years, result.dataset.ages
    people = np.stack([by_town(year) for year in years])
    if request.ages:
        labels = tuple(band.label for band in request.ages)
        groups = [_groups_in(band, ages, youngest) for band in request.ages]
        people = np.stack([people[..., part].sum(axis=-1) for part in groups], axis=-1)
    else:
        first = ages.group_of(WORKING_AGE)
        labels, people = ages.labels[first:], people[..., first:]
    axes: list[Axis] = [{"year": years}, {"sex": SEXES}, {"age": labels}]
    return LongTable(request.places, axes, {column: sum_by_place(people, request.places)})
