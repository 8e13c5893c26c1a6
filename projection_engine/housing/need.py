"""The homes that households need, beyond those that a town had at the launch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio
from projection_engine.dataset.model import Dataset, per_dataset
from projection_engine.dataset.tables.housing import HOUSEHOLDER_AGES
from projection_engine.housing.model import (
    HouseholdModel,
    in_bands,
    income_shares,
    structure_shares,
)
from projection_engine.housing.new_homes import Built
from projection_engine.scenarios.housing import NORMAL_VACANCY, SHIFT_AGES, YEARS_TO_ADJUST


@dataclass(frozen=True, eq=False)
class Stock:
    """A town's unoccupied homes at the launch."""

    seasonal: Floats  # (town,): those beyond normal vacancy, which are no spare supply
    vacancy: Floats  # (town, tenure): the share of year-round homes that stand empty


def launch_stock(units: Floats, by_tenure: Floats) -> Stock:
    """Split towns' unoccupied homes into normal vacancies and seasonal homes."""
    normal = np.array(NORMAL_VACANCY) / 100
    wanted = by_tenure * normal / (1 - normal)
    unoccupied = np.maximum(units - by_tenure.sum(axis=-1), 0)
    empty = wanted * np.minimum(ratio(unoccupied, wanted.sum(axis=-1)), 1)[:, None]
    return Stock(unoccupied - empty.sum(axis=-1), ratio(empty, empty + by_tenure))


def stock_of(dataset: Dataset, launch_households: Floats) -> Stock:
    """Return `launch_stock` for a dataset's homes and these households."""
    return launch_stock(dataset.grid("housing_units")["units"], launch_households.sum(axis=(2, 3)))


def vacancy_in(model: HouseholdModel, launch_households: Floats, years: Sequence[int]) -> Floats:
    """Return vacancy by (year, town, tenure), as it moves from the launch's to the target."""
    existing = stock_of(model.dataset, launch_households).vacancy
    elapsed = (np.array(years) - model.dataset.launch_year) / YEARS_TO_ADJUST
    return existing + np.minimum(elapsed, 1)[:, None, None] * (model.vacancy - existing)


def units_needed(model: HouseholdModel, years: Sequence[int], households: Floats) -> Floats:
    """Return the homes needed since the launch, by (year, town, tenure, structure).

    `households` are by (year, town, tenure, age, type), and `years` start with the launch.
    """
    dataset = model.dataset
    banded, own = in_bands(households, dataset.ages), structure_shares(dataset)
    # With the years next to last, this is one small product of matrices for each town and age.
    occupied = np.moveaxis(np.moveaxis(banded, 0, -2) @ own, -2, 0)
    if weight := model.options["regional_preference"]:
        choices = _regional_choices(dataset, banded[0][..., None] * own)
        regional = np.einsum("ytbf,tnbfu->ytnbu", banded.sum(axis=2), choices)
        occupied += weight * (regional - regional[0] - occupied + occupied[0])
    occupied = np.einsum("ytnbu->ytnu", _shifted(model, years, occupied))

    units = occupied / (1 - vacancy_in(model, households[0], years)[..., None])
    return units - units[0]


def units_by_income(model: HouseholdModel, years: Sequence[int], households: Floats) -> Floats:
    """Return `units_needed` by (year, town, tenure, income) in place of structure."""
    banded = in_bands(households, model.dataset.ages)
    if weight := model.options["regional_preference"]:
        choices = _regional_choices(model.dataset, banded[0][..., None])[..., 0]
        regional = banded.sum(axis=2, keepdims=True) * choices
        banded = banded + weight * (regional - regional[0] - banded + banded[0])
    occupied = np.einsum("ytnbf,tnbfi->ytni", banded, income_shares(model.dataset))
    units = occupied / (1 - vacancy_in(model, households[0], years)[..., None])
    return units - units[0]


def built_by_income(dataset: Dataset, built: Built) -> Floats:
    """Return a scenario's new homes by (town, tenure, income), the empty ones like the occupied."""
    shares, banded = income_shares(dataset), in_bands(built.households, dataset.ages)
    occupied = np.einsum("tnbf,tnbfi->tni", banded, shares)
    # The tiny addition gives homes with no occupants their town's incomes.
    weights = np.einsum("tnbf,tnbfi->tni", np.abs(banded) + 1e-9, shares)
    empty = built.homes.sum(axis=-1) - occupied.sum(axis=-1)
    return occupied + empty[..., None] * weights / weights.sum(axis=-1, keepdims=True)


def _regional_choices(dataset: Dataset, at_launch: Floats) -> Floats:
    """Return the shares of each tenure and structure in a town's region, for each age and type.

    Both arrays are by (town, tenure, band, type, structure).
    """
    areas = dataset.grids.get("decade_areas")
    metro = np.zeros(len(at_launch)) if areas is None else areas["metro"]
    regions = Grouping(metro.astype(np.int64), 2)
    homes = regions.sum(at_launch)
    return regions.spread(ratio(homes, homes.sum(axis=(1, 4), keepdims=True)))


def _shifted(model: HouseholdModel, years: Sequence[int], occupied: Floats) -> Floats:
    """Move a share of each age's households between single-family and multi-family homes."""
    bands = np.array(HOUSEHOLDER_AGES)
    points = sum(
        model.options[f"multifamily_shift_{name}"] * ((bands >= low) & (bands <= high))
        for name, (low, high) in SHIFT_AGES.items()
    )
    if not np.any(points):
        return occupied
    present = np.maximum(occupied, 0)
    single, multi = present[..., 0], present[..., 1:].sum(axis=-1)
    progress = np.array([model.progress(year) for year in years])
    moving = np.clip(
        progress[:, None, None, None] * points / 100 * (single + multi), -multi, single
    )
    mix = ratio(present[..., 1:], multi[..., None], _multifamily_mix(model.dataset))
    return occupied + moving[..., None] * np.concatenate([-np.ones_like(mix[..., :1]), mix], -1)


def _multifamily_mix(dataset: Dataset) -> Floats:
    """Return the shares of multi-family homes by (tenure, band, multi-family structure)."""
    mix = dataset.grid("structure_mix")["share"][..., 1:]
    return mix / mix.sum(axis=-1, keepdims=True)


@per_dataset
def seasonal_homes(dataset: Dataset) -> Floats:
    """Return each town's seasonal homes at the launch, or zeros without headship rates."""
    if "headship" not in dataset.grids:
        return np.zeros(len(dataset.launch))
    model = HouseholdModel(dataset, dataset.places, {})
    return stock_of(dataset, model.households(dataset.launch, dataset.launch_year)).seasonal
