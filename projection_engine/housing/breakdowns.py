"""Households by size, income and structure: the state's mix, weighted to each town."""

from itertools import pairwise

import numpy as np

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.caching import per_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.tables.housing import ALONE_AGES, HOUSEHOLDER_AGES, TYPES
from projection_engine.demography.raking import band_of


def band_labels() -> tuple[str, ...]:
    closed = pairwise(HOUSEHOLDER_AGES)
    return (*(f"{low} to {high - 1}" for low, high in closed), f"{HOUSEHOLDER_AGES[-1]} and over")


def in_bands(by_age: Floats, ages: AgeGroups) -> Floats:
    """From age groups to householders' age bands, on the last axis but one."""
    edges = [*np.searchsorted(ages.lower, HOUSEHOLDER_AGES), len(ages)]
    groups = np.ascontiguousarray(np.moveaxis(by_age, -2, 0))
    return np.stack([groups[low:high].sum(axis=0) for low, high in pairwise(edges)], axis=-2)


def size_shares(mix: Floats, size: Floats, alone: Floats) -> Floats:
    """Return shares by (town, tenure, band, type, size), summing to 1 over the last.

    The state's `mix` is weighted by (town, size), and its households of one person also by
    (town, under 65 or older).
    """
    sizes = mix.sum(axis=-1) * size[:, None, None, None, :]
    sizes[..., 0] *= alone[:, None, band_of(np.array(HOUSEHOLDER_AGES), ALONE_AGES), None]
    return sizes / sizes.sum(axis=-1, keepdims=True)


def with_incomes(mix: Floats, sizes: Floats, income: Floats) -> Floats:
    """Split `size_shares` by the state's `mix` of incomes, weighted by (town, income)."""
    # Income is weighted within each size, or a rich town's households would also grow.
    incomes = mix * income[:, None, None, None, None, :]
    return sizes[..., None] * ratio(incomes, incomes.sum(axis=-1, keepdims=True))


def size_and_income_shares(dataset: Dataset, towns: Ints) -> Floats:
    """(town, tenure, band, type, size, income), summing to 1 over the last two."""
    size, income = (dataset.grid(f"town_{a}_weights")["weight"][towns] for a in ("size", "income"))
    mix, alone = dataset.grid("household_mix")["share"], np.ones((len(towns), len(ALONE_AGES)))
    if grid := dataset.grids.get("town_alone_weights"):
        alone = np.stack([grid["under_65"], grid["from_65"]], axis=-1)[towns]
    return with_incomes(mix, size_shares(mix, size, alone), income)


@per_dataset
def income_shares(dataset: Dataset) -> Floats:
    """(town, tenure, band, type, income), summing to 1 over the last."""
    return size_and_income_shares(dataset, dataset.places.state.towns).sum(axis=-2)


@per_dataset
def structure_shares(dataset: Dataset) -> Floats:
    """(town, tenure, band, type, structure), summing to 1 over the last.

    Each size and income has its own shares, and these are their mean over a town's households.
    Without `structure_factors`, structure depends on tenure and age alone.
    """
    weights = dataset.grid("town_structure_weights")["weight"][:, None, None, None, :]
    mix = dataset.grid("structure_mix")["share"][:, :, None, :] * weights
    if (factors := dataset.grids.get("structure_factors")) is None:
        return np.repeat(mix / mix.sum(axis=-1, keepdims=True), len(TYPES), axis=-2)
    cells = mix[..., None, None, :] * factors["factor"]
    households = size_and_income_shares(dataset, dataset.places.state.towns)
    return np.einsum("tnbfsi,tnbfsiu->tnbfu", households / cells.sum(axis=-1), cells)
