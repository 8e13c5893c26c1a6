"""Households by size, income and structure: the state's mix, weighted to each town."""

from itertools import pairwise

import numpy as np

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.tables.housing import HOUSEHOLDER_AGES


def band_labels() -> tuple[str, ...]:
    closed = pairwise(HOUSEHOLDER_AGES)
    return (*(f"{low} to {high - 1}" for low, high in closed), f"{HOUSEHOLDER_AGES[-1]} and over")


def in_bands(by_age: Floats, ages: AgeGroups) -> Floats:
    """From age groups to householders' age bands, on the last axis but one."""
    edges = [*np.searchsorted(ages.lower, HOUSEHOLDER_AGES), len(ages)]
    groups = np.ascontiguousarray(np.moveaxis(by_age, -2, 0))
    return np.stack([groups[low:high].sum(axis=0) for low, high in pairwise(edges)], axis=-2)


def size_and_income_shares(dataset: Dataset, towns: Ints) -> Floats:
    """(town, tenure, band, type, size, income), summing to 1 over the last two."""
    size, income = (dataset.grid(f"town_{a}_weights")["weight"][towns] for a in ("size", "income"))
    mix = dataset.grid("household_mix")["share"]
    sizes = mix.sum(axis=-1) * size[:, None, None, None, :]
    incomes = mix * income[:, None, None, None, None, :]
    # Income is weighted within each size, or a rich town's households would also grow.
    sizes /= sizes.sum(axis=-1, keepdims=True)
    return sizes[..., None] * ratio(incomes, incomes.sum(axis=-1, keepdims=True))


def structure_shares(dataset: Dataset) -> Floats:
    """(town, tenure, band, structure), summing to 1 over the last."""
    weights = dataset.grid("town_structure_weights")["weight"][:, None, None, :]
    mix = dataset.grid("structure_mix")["share"] * weights
    return mix / mix.sum(axis=-1, keepdims=True)
