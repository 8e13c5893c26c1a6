"""The tables of households, group quarters and homes."""

import numpy as np
import pandas as pd

from projection_engine.arrays import Ints
from projection_engine.dataset.places import Place
from projection_engine.dataset.tables.housing import (
    BEDROOM_LABELS,
    INCOMES,
    SIZES,
    STRUCTURES,
    TENURES,
    TYPES,
)
from projection_engine.demography.rounding import apportion, whole
from projection_engine.housing.homes import homes_of
from projection_engine.housing.model import band_labels, structure_shares
from projection_engine.population.long_form import Axis, LongTable, Request, sum_by_place
from projection_engine.population.projection import Projection


def households(result: Projection, request: Request) -> LongTable:
    request.refuse_ages("households")
    years = request.years or result.dataset.years
    towns = np.unique(np.concatenate([place.towns for place in request.places]))
    rows = [np.searchsorted(towns, place.towns) for place in request.places]
    shape = (len(band_labels()), len(TYPES), len(TENURES), len(SIZES), len(INCOMES))
    cells = np.empty((len(rows), len(years), *shape), dtype=np.int64)
    for at, year in enumerate(years):
        by_town = np.moveaxis(homes_of(result).households_in_detail(year, towns), 1, 3)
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
    people = sum_by_place(
        np.stack([homes_of(result).group_quarters(y) for y in years]), request.places
    )
    axes: list[Axis] = [{"year": years}, {"age": result.dataset.ages.labels}]
    return LongTable(request.places, axes, {"population": people})


def housing(result: Projection, request: Request) -> LongTable:
    request.refuse_ages("housing")
    years = request.years or result.dataset.years
    units = sum_by_place(
        np.stack([homes_of(result).units_needed(y) for y in years]), request.places
    )
    axes: list[Axis] = [{"year": years}, {"tenure": TENURES}, {"structure": STRUCTURES}]
    return LongTable(request.places, axes, {"units_needed": units})


def housing_by_income(result: Projection, request: Request) -> LongTable:
    request.refuse_ages("housing_by_income")
    years = request.years or result.dataset.years
    units = sum_by_place(
        np.stack([homes_of(result).units_by_income(y) for y in years]), request.places
    )
    axes: list[Axis] = [{"year": years}, {"tenure": TENURES}, {"income": INCOMES}]
    return LongTable(request.places, axes, {"units_needed": units})


def homes_by_kind(result: Projection, place: Place) -> pd.DataFrame:
    """Return a place's estimated homes at the launch, with columns breakdown, kind, homes, share.

    The breakdowns are `tenure`, `structure` and, if the dataset has `town_bedrooms`, `bedrooms`.
    Each sums to all the place's homes, so tenure has a third kind, `vacant or seasonal`.
    """
    dataset = result.dataset
    households = homes_of(result).households(dataset.launch_year)
    occupied = households.sum(axis=(2, 3))
    # Imported households can outnumber the dataset's homes.
    homes = np.maximum(whole(dataset.grid("housing_units")["units"]), occupied.sum(axis=1))
    by_tenure = np.column_stack([occupied, homes - occupied.sum(axis=1)])
    by_structure = np.einsum("tnbf,tnbfu->tu", households, structure_shares(dataset))
    breakdowns: dict[str, tuple[tuple[str, ...], Ints]] = {
        "tenure": ((*TENURES, "vacant or seasonal"), by_tenure),
        "structure": (STRUCTURES, apportion(by_structure, homes)),
    }
    if bedrooms := dataset.grids.get("town_bedrooms"):
        breakdowns["bedrooms"] = (BEDROOM_LABELS, apportion(bedrooms["share"], homes))
    rows = [
        (name, kind, count)
        for name, (kinds, by_town) in breakdowns.items()
        for kind, count in zip(kinds, by_town[place.towns].sum(axis=0), strict=True)
    ]
    frame = pd.DataFrame(rows, columns=["breakdown", "kind", "homes"])
    return frame.assign(share=frame["homes"] / max(homes[place.towns].sum(), 1))
