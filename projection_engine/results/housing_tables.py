"""The `households`, `group_quarters` and `housing` tables."""

import numpy as np
import pandas as pd

from projection_engine.dataset.tables.housing import INCOMES, SIZES, STRUCTURES, TENURES, TYPES
from projection_engine.housing.breakdowns import band_labels
from projection_engine.results.long_form import Axis, Request, long_table, sum_by_place
from projection_engine.results.projection import Projection


def households(result: Projection, request: Request) -> pd.DataFrame:
    request.refuse_ages("households")
    years = request.years or result.dataset.years
    towns = np.unique(np.concatenate([place.towns for place in request.places]))
    by_town = np.stack([result.homes.households_in_detail(year, towns) for year in years])
    cells = np.stack(
        [by_town[:, np.searchsorted(towns, place.towns)].sum(axis=1) for place in request.places]
    )
    axes: list[Axis] = [
        {"year": years},
        {"age": band_labels()},
        {"type": TYPES},
        {"tenure": TENURES},
        {"size": SIZES},
        {"income": INCOMES},
    ]
    frame = long_table(request.places, axes, {"households": np.moveaxis(cells, 2, 4)})
    # One person is never a family.
    return frame[(frame["type"] != TYPES[0]) | (frame["size"] != SIZES[0])].reset_index(drop=True)


def group_quarters(result: Projection, request: Request) -> pd.DataFrame:
    request.refuse_ages("group_quarters")
    years = request.years or result.dataset.years
    people = sum_by_place(np.stack([result.homes.group_quarters(y) for y in years]), request.places)
    axes: list[Axis] = [{"year": years}, {"age": result.dataset.ages.labels}]
    return long_table(request.places, axes, {"population": people})


def housing(result: Projection, request: Request) -> pd.DataFrame:
    request.refuse_ages("housing")
    years = request.years or result.dataset.years
    units = sum_by_place(np.stack([result.homes.units_needed(y) for y in years]), request.places)
    axes: list[Axis] = [{"year": years}, {"tenure": TENURES}, {"structure": STRUCTURES}]
    return long_table(request.places, axes, {"units_needed": units})
