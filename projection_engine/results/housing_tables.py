"""The `households`, `group_quarters` and `housing` tables."""

import numpy as np
import pandas as pd

from projection_engine.dataset.tables.housing import INCOMES, SIZES, STRUCTURES, TENURES, TYPES
from projection_engine.housing.breakdowns import band_labels
from projection_engine.results.long_form import Axis, LongTable, Request, sum_by_place
from projection_engine.results.projection import Projection


def households(result: Projection, request: Request) -> LongTable:
    request.refuse_ages("households")
    years = request.years or result.dataset.years
    towns = np.unique(np.concatenate([place.towns for place in request.places]))
    rows = [np.searchsorted(towns, place.towns) for place in request.places]
    shape = (len(band_labels()), len(TYPES), len(TENURES), len(SIZES), len(INCOMES))
    cells = np.empty((len(rows), len(years), *shape), dtype=np.int64)
    for at, year in enumerate(years):
        by_town = np.moveaxis(result.homes.households_in_detail(year, towns), 1, 3)
        for place, own in enumerate(rows):
            cells[place, at] = by_town[own].sum(axis=0)
    axes: list[Axis] = [
        {"year": years},
        {"age": band_labels()},
        {"type": TYPES},
        {"tenure": TENURES},
        {"size": SIZES},
        {"income": INCOMES},
    ]
    return LongTable(request.places, axes, {"households": cells}, _is_family_of_one)


def _is_family_of_one(labels: pd.DataFrame) -> "pd.Series[bool]":
    return (labels["type"] == TYPES[0]) & (labels["size"] == SIZES[0])


def group_quarters(result: Projection, request: Request) -> LongTable:
    request.refuse_ages("group_quarters")
    years = request.years or result.dataset.years
    people = sum_by_place(np.stack([result.homes.group_quarters(y) for y in years]), request.places)
    axes: list[Axis] = [{"year": years}, {"age": result.dataset.ages.labels}]
    return LongTable(request.places, axes, {"population": people})


def housing(result: Projection, request: Request) -> LongTable:
    request.refuse_ages("housing")
    years = request.years or result.dataset.years
    units = sum_by_place(np.stack([result.homes.units_needed(y) for y in years]), request.places)
    axes: list[Axis] = [{"year": years}, {"tenure": TENURES}, {"structure": STRUCTURES}]
    return LongTable(request.places, axes, {"units_needed": units})
