"""One number for a place and year: what a map colours and a headline quotes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.errors import unknown
from projection_engine.results.result import Result
from projection_engine.results.tables import sum_by_place

Formula = Callable[[Floats, AgeGroups], Floats]  # of people by (place, year, age)


@dataclass(frozen=True)
class Measure:
    name: str
    label: str
    unit: str
    decimals: int
    formula: Formula
    diverging: bool = False


def median_age(people: Floats, ages: AgeGroups) -> Floats:
    """Interpolated within the group that holds the middle person."""
    below = people.cumsum(axis=-1) - people
    half = people.sum(axis=-1, keepdims=True) / 2
    part_younger = np.clip(ratio(half - below, people, np.where(below < half, 1.0, 0.0)), 0, 1)
    median: Floats = ages.width * part_younger.sum(axis=-1)
    return median


def _change(people: Floats, _: AgeGroups) -> Floats:
    totals = people.sum(axis=-1)
    return 100 * (ratio(totals, totals[:, :1], 1.0) - 1)


def _share(low: int, high: int) -> Formula:
    return lambda people, ages: 100 * ratio(people @ ages.coverage(low, high), people.sum(axis=-1))


MEASURES: Mapping[str, Measure] = {
    measure.name: measure
    for measure in (
        Measure("change", "Change in population", "%", 1, _change, diverging=True),
        Measure("population", "Population", "people", 0, lambda people, _: people.sum(axis=-1)),
        Measure("median_age", "Median age", "years", 1, median_age),
        Measure("share_under_20", "Share under 20", "%", 1, _share(0, 19)),
        Measure("share_65_plus", "Share 65 and over", "%", 1, _share(65, 120)),
    )
}


def measure(result: Result, name: str, places: Sequence[Place]) -> Floats:
    """(place, year)"""
    if name not in MEASURES:
        raise unknown("measure", name, MEASURES)
    people = sum_by_place(result.people.population.sum(axis=2), places)
    return MEASURES[name].formula(people.astype(np.float64), result.dataset.ages)


def census_counts(dataset: Dataset, place: Place) -> dict[int, int]:
    census = dataset.grid("census_totals")
    counts = census["population"][:, place.towns].sum(axis=1)
    return {year: int(count) for year, count in zip(census.years, counts, strict=True)}
