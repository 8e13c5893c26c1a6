"""The `labor_force` and `living_alone` tables."""

from collections.abc import Callable
from functools import partial

import numpy as np

from projection_engine.arrays import SEXES, Ints
from projection_engine.dataset.tables.labor import WORKING_AGE
from projection_engine.results import older_adults
from projection_engine.results.long_form import Axis, LongTable, Request, sum_by_place
from projection_engine.results.projection import Projection


def labor_force(result: Projection, request: Request) -> LongTable:
    request.refuse_ages("labor_force")
    return _of_adults(result, request, "labor_force", result.labor_force.by_town)


def living_alone(result: Projection, request: Request) -> LongTable:
    request.refuse_ages("living_alone")
    return _of_adults(result, request, "people", partial(older_adults.living_alone, result.homes))


def _of_adults(
    result: Projection, request: Request, column: str, by_town: Callable[[int], Ints]
) -> LongTable:
    years, ages = request.years or result.dataset.years, result.dataset.ages
    first = ages.group_of(WORKING_AGE)
    people = np.stack([by_town(year)[..., first:] for year in years])
    axes: list[Axis] = [{"year": years}, {"sex": SEXES}, {"age": ages.labels[first:]}]
    return LongTable(request.places, axes, {column: sum_by_place(people, request.places)})
