"""The headship-rate model: group quarters, and households by size, income and structure."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.model import Dataset, Grid, per_dataset
from projection_engine.dataset.places import Places
from projection_engine.dataset.tables.housing import (
    ALONE_AGES,
    HEADS,
    HOUSEHOLDER_AGES,
    TENURES,
    TYPES,
)
from projection_engine.demography.fitting import band_of
from projection_engine.methods.method import Options, OptionValue
from projection_engine.methods.parts.group_quarters import (
    held_ages,
    in_group_quarters,
    missed_students,
)
from projection_engine.scenarios.housing import OPTIONS, YEARS_TO_ADJUST


@dataclass(frozen=True, eq=False)
class HouseholdModel:
    """Turns people, by (town, sex, age), into households, by (town, tenure, age, type)."""

    dataset: Dataset
    places: Places
    chosen: Mapping[str, OptionValue]

    @cached_property
    def options(self) -> Options:
        return Options(OPTIONS, self.chosen)

    @property
    def vacancy(self) -> Floats:
        """Return the target vacancy rate of each tenure, as a share."""
        return np.array([self.options["owner_vacancy"], self.options["rental_vacancy"]]) / 100

    def progress(self, year: int, years: int | None = None) -> float:
        """Return how far an assumption has phased in, from 0 to 1.

        It starts in the first change year, and takes `years` or else the rest of the projection.
        """
        first = self.dataset.first_change_year
        return float(np.clip((year - first) / (years or self.dataset.years[-1] - first), 0, 1))

    def group_quarters(self, people: Floats, year: int) -> Floats:
        """Return those of a year's people who live in group quarters, by (town, sex, age)."""
        usual, held = in_group_quarters(self.dataset, people), held_ages(self.dataset)
        found = min((year - self.dataset.launch_year) / self.dataset.step, 1)
        usual = np.minimum(usual + found * self._missed_students, people)
        share = self.options["group_quarters_share"] / 100
        if not (share or self.options.by_place("dormitory_beds")):
            return usual
        change = np.where(held, self._beds, usual * share)
        return np.clip(usual + self.progress(year) * change, 0, people)

    def households(self, people: Floats, year: int) -> Floats:
        """Return the households that a year's people form."""
        at_home = (people - self.group_quarters(people, year)).sum(axis=-2)
        return at_home[:, None, :, None] * self.headship(year)

    def headship(self, year: int) -> Floats:
        """Return a year's households per person in households, by (town, tenure, age, type)."""
        recovery = self.options["young_headship"] * self.progress(year, YEARS_TO_ADJUST)
        if not recovery:
            return self._headship
        factor = 1 + recovery * (self.dataset.grid("earlier_headship")["factor"] - 1)
        return self._headship * factor[:, None]

    @cached_property
    def _missed_students(self) -> Floats:
        return missed_students(self.dataset)

    @cached_property
    def _headship(self) -> Floats:
        return heads(self.dataset.grid("headship"))

    @cached_property
    def _beds(self) -> Floats:
        """Return new dormitory beds by (town, sex, age).

        They go where a place's dormitories are, or else where its young people live.
        """
        dataset = self.dataset
        weights = dataset.grid("group_quarters")["population"] + 1e-3 * dataset.launch
        beds = np.zeros_like(weights)
        for place, number in self.options.by_place("dormitory_beds").items():
            towns = self.places.resolve(place).towns
            own = weights[towns] * held_ages(dataset)
            beds[towns] += number * ratio(own, own.sum())
        return beds


def heads(grid: Grid) -> Floats:
    """Stack a table's four columns of households into (its first axis, tenure, age, type)."""
    columns = np.stack([grid[column] for column in HEADS], axis=-1)
    return columns.reshape(*columns.shape[:-1], len(TENURES), len(TYPES)).swapaxes(1, 2)


def head_columns(households: Floats) -> dict[str, Floats]:
    """Split an array of households into a table's four columns. It reverses `heads`."""
    return dict(zip(HEADS, np.concatenate(households.transpose(1, 3, 0, 2)), strict=True))


def capped_headship(headship: Floats, most: float = 1) -> Floats:
    """Scale headship rates down where their sum over tenures and types exceeds `most`."""
    total = headship.sum(axis=(-3, -1), keepdims=True)
    return headship * np.minimum(ratio(np.array(most), total), 1)


def band_labels() -> tuple[str, ...]:
    """Return the labels of the householders' age bands."""
    closed = pairwise(HOUSEHOLDER_AGES)
    return (*(f"{low} to {high - 1}" for low, high in closed), f"{HOUSEHOLDER_AGES[-1]} and over")


def in_bands(by_age: Floats, ages: AgeGroups) -> Floats:
    """Sum age groups into householders' age bands, on the next-to-last axis."""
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
    """Return shares by (town, tenure, band, type, size, income), summing to 1 over the last two."""
    size, income = (dataset.grid(f"town_{a}_weights")["weight"][towns] for a in ("size", "income"))
    mix, alone = dataset.grid("household_mix")["share"], np.ones((len(towns), len(ALONE_AGES)))
    if grid := dataset.grids.get("town_alone_weights"):
        alone = np.stack([grid["under_65"], grid["from_65"]], axis=-1)[towns]
    return with_incomes(mix, size_shares(mix, size, alone), income)


@per_dataset
def income_shares(dataset: Dataset) -> Floats:
    """Return shares by (town, tenure, band, type, income), summing to 1 over the last."""
    return size_and_income_shares(dataset, dataset.places.state.towns).sum(axis=-2)


@per_dataset
def structure_shares(dataset: Dataset) -> Floats:
    """Return shares by (town, tenure, band, type, structure), summing to 1 over the last.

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
