"""The tables of households, group quarters and homes."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from projection_engine.arrays import Ints
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.dataset.tables.housing import (
    BEDROOM_LABELS,
    BEDROOMS,
    HOME_STRUCTURES,
    INCOMES,
    SIZES,
    STRUCTURES,
    TENURES,
    TYPES,
)
from projection_engine.demography.rounding import apportion, whole
from projection_engine.housing.building import kinds_of
from projection_engine.housing.homes import homes_of
from projection_engine.housing.model import band_labels, structure_shares
from projection_engine.housing.new_homes import residents_table
from projection_engine.population.long_form import Axis, LongTable, Request, sum_by_place
from projection_engine.population.projection import Projection
from projection_engine.population.tables import Table, estimates_note
from projection_engine.scenarios.change import Change

_MIN_SHARE_LISTED = 0.0005


def households(result: Projection, request: Request) -> LongTable:
    """Return households by the householder's age, and by type, tenure, size and income."""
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
    """Mark the rows for families of one person, which cannot exist."""
    return (labels["type"] == TYPES[0]) & (labels["size"] == SIZES[0])


def group_quarters(result: Projection, request: Request) -> LongTable:
    """Return the people in group quarters by age."""
    request.refuse_ages("group_quarters")
    axes: list[Axis] = [{"age": result.dataset.ages.labels}]
    return _by_year(result, request, "population", homes_of(result).group_quarters, axes)


def housing(result: Projection, request: Request) -> LongTable:
    """Return the homes needed since the launch, by tenure and structure."""
    request.refuse_ages("housing")
    axes: list[Axis] = [{"tenure": TENURES}, {"structure": STRUCTURES}]
    return _by_year(result, request, "units_needed", homes_of(result).units_needed, axes)


def housing_by_income(result: Projection, request: Request) -> LongTable:
    """Return the homes needed since the launch, by tenure and income."""
    request.refuse_ages("housing_by_income")
    axes: list[Axis] = [{"tenure": TENURES}, {"income": INCOMES}]
    return _by_year(result, request, "units_needed", homes_of(result).units_by_income, axes)


def _by_year(
    result: Projection,
    request: Request,
    column: str,
    by_town: Callable[[int], Ints],
    axes: list[Axis],
) -> LongTable:
    """Sum a function of the year into the requested places. `axes` label its axes after towns."""
    years = request.years or result.dataset.years
    values = sum_by_place(np.stack([by_town(year) for year in years]), request.places)
    return LongTable(request.places, [{"year": years}, *axes], {column: values})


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


def rates_per_home(dataset: Dataset, change: Change) -> pd.DataFrame:
    """Return who lives in an occupied new home of each of a change's kinds, and then of its mix."""
    restricted = int(bool(change.age_restricted))
    rates, residents = (residents_table(dataset, name) for name in ("home_rates", "home_residents"))
    names = ["structure", "tenure", "bedrooms"]
    kinds = pd.MultiIndex.from_product([HOME_STRUCTURES, TENURES, BEDROOMS], names=names)
    figures = {
        "people": residents["people"][0, restricted].sum(axis=-1).ravel(),
        "school_age": rates["school_age"][0, restricted].ravel(),
        "pupils": rates["pupils"][0, restricted].ravel(),
    }
    share = kinds_of(change, dataset)[restricted].ravel()
    frame = pd.DataFrame({"share": share, **figures}, kinds).reset_index()
    mix = {**dict.fromkeys(names, "all"), "share": 1.0} | {n: share @ f for n, f in figures.items()}
    return pd.concat([frame[share >= _MIN_SHARE_LISTED], pd.DataFrame([mix])], ignore_index=True)


def _need_note(result: Projection, request: Request) -> str:
    """Say that each year's homes needed are a running total from the launch year."""
    return (
        f"{estimates_note('Homes needed')(result, request)} Each year’s figure counts from "
        f"{result.dataset.launch_year}. For the need between two years, subtract the earlier one."
    )


TABLES: Mapping[str, Table] = {
    "households": Table(households, estimates_note("Households")),
    "group_quarters": Table(group_quarters, estimates_note("People in group quarters")),
    "housing": Table(housing, _need_note),
    "housing_by_income": Table(housing_by_income, _need_note),
}
