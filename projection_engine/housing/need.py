"""The homes that households need, beyond those that a town had at the launch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.tables.housing import HOUSEHOLDER_AGES
from projection_engine.housing.breakdowns import in_bands, structure_shares
from projection_engine.housing.model import HouseholdModel
from projection_engine.housing.options import NORMAL_VACANCY, SHIFT_AGES, YEARS_TO_ADJUST


@dataclass(frozen=True, eq=False)
class Stock:
    """A town's unoccupied homes at the launch."""

    seasonal: Floats  # (town,): those beyond normal vacancy, which are no spare supply
    vacancy: Floats  # (town, tenure): the share of year-round homes that stand empty


def launch_stock(units: Floats, by_tenure: Floats) -> Stock:
    normal = np.array(NORMAL_VACANCY) / 100
    wanted = by_tenure * normal / (1 - normal)
    unoccupied = np.maximum(units - by_tenure.sum(axis=-1), 0)
    empty = wanted * np.minimum(ratio(unoccupied, wanted.sum(axis=-1)), 1)[:, None]
    return Stock(unoccupied - empty.sum(axis=-1), ratio(empty, empty + by_tenure))


def stock_of(dataset: Dataset, launch_households: Floats) -> Stock:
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
    occupied = (banded[..., 0] + banded[..., 1])[..., None] * own
    if weight := model.options["regional_preference"]:
        regional = _as_the_region_chooses(dataset, banded, own)
        occupied += weight * (regional - regional[0] - occupied + occupied[0])
    occupied = np.einsum("ytnbu->ytnu", _shifted(model, years, occupied))

    units = occupied / (1 - vacancy_in(model, households[0], years)[..., None])
    return units - units[0]


def _as_the_region_chooses(dataset: Dataset, banded: Floats, own: Floats) -> Floats:
    areas = dataset.grids.get("decade_areas")
    metro = np.zeros(len(own)) if areas is None else areas["metro"]
    regions = Grouping(metro.astype(np.int64), 2)
    at_launch = regions.sum(np.einsum("tnbf,tnbu->tbfnu", banded[0], own))
    choices = ratio(at_launch, at_launch.sum(axis=(-2, -1), keepdims=True))
    return np.einsum("ytbf,tbfnu->ytnbu", banded.sum(axis=2), regions.spread(choices))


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
    """(tenure, band, the three multi-family structures)"""
    mix = dataset.grid("structure_mix")["share"][..., 1:]
    return mix / mix.sum(axis=-1, keepdims=True)
