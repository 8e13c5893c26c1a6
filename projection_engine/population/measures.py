"""How a measure is declared, and the measures of people and their ages.

A measure is one number for a place and year: what a map colors and a headline quotes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.ages import EVERYONE, AgeBand, AgeGroups
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.population.long_form import sum_by_place
from projection_engine.population.projection import Projection

_YOUNG, _OLD = AgeBand(0, 19), AgeBand(65)


@dataclass(frozen=True, eq=False)
class People:
    """A projection's people in some places and years. Each method's result is by (place, year)."""

    result: Projection
    places: Sequence[Place]
    years: Sequence[int]

    def aged(self, band: AgeBand = EVERYONE) -> Floats:
        """Return the number of people in an age band."""
        towns = [self.result.interpolator.band(year, band).sum(axis=-1) for year in self.years]
        return sum_by_place(np.stack(towns), self.places).astype(np.float64)

    def by_group(self) -> Floats:
        """Return the people with age groups as a third axis."""
        towns = [self.result.interpolator.groups(year).sum(axis=1) for year in self.years]
        return sum_by_place(np.stack(towns), self.places).astype(np.float64)

    def summed(self, by_town: Callable[[int], Ints]) -> Floats:
        """Sum a figure that is given for each year, with towns first."""
        towns = [
            by_town(year).reshape(len(self.result.dataset.launch), -1).sum(1) for year in self.years
        ]
        return sum_by_place(np.stack(towns), self.places).astype(np.float64)

    @property
    def at_launch(self) -> "People":
        """Return the same places in the launch year."""
        return replace(self, years=self.result.dataset.years[:1])


Formula = Callable[[People], Floats]  # NaN where there is no figure, as for a ratio to nobody


@dataclass(frozen=True)
class Measure:
    """A named figure, with its formula and how it is shown."""

    name: str
    label: str
    unit: str
    decimals: int
    formula: Formula
    diverging: bool = False  # it can be a gain or a loss
    interpolated: bool = False  # its ages split a group
    from_latest: bool = False  # a change since the latest estimated year, not since the launch

    def base_year(self, dataset: Dataset) -> int:
        """Return the year from which a change is measured."""
        return dataset.first_change_year if self.from_latest else dataset.launch_year


def evaluate(
    measure: Measure, result: Projection, places: Sequence[Place], years: Sequence[int]
) -> Floats:
    """Return a measure's values by (place, year)."""
    return measure.formula(People(result, places, years))


def median_age(people: Floats, ages: AgeGroups) -> Floats:
    """Return the median age, interpolated within the age group that holds the middle person."""
    below = people.cumsum(axis=-1) - people
    half = people.sum(axis=-1, keepdims=True) / 2
    part_younger = np.clip(ratio(half - below, people, np.where(below < half, 1.0, 0.0)), 0, 1)
    median: Floats = ages.width * part_younger.sum(axis=-1)
    return median


def share_of(band: AgeBand) -> Measure:
    """Return the measure of an age band's percentage of the population."""

    def share(people: People) -> Floats:
        return 100 * ratio(people.aged(band), people.aged(), np.nan)

    return Measure("share", f"Share aged {band.label}", "%", 1, share)


def _change(people: People) -> Floats:
    """Return the percent change in population since the launch."""
    return 100 * (ratio(people.aged(), people.at_launch.aged(), 1.0) - 1)


def _per_100(bands: Sequence[AgeBand], of: AgeBand = EVERYONE) -> Formula:
    """Return a formula for the people in `bands` per 100 people in the band `of`."""

    def formula(people: People) -> Floats:
        return 100 * ratio(np.sum([people.aged(b) for b in bands], 0), people.aged(of), np.nan)

    return formula


def _school_age(name: str, label: str, band: AgeBand) -> Measure:
    """Return the measure of the children in a band of school ages."""
    label = f"{label} ({band.label})"
    return Measure(name, label, "people", 0, lambda people: people.aged(band), interpolated=True)


def _dependency(name: str, label: str, *bands: AgeBand) -> Measure:
    """Return a dependency ratio: the people in `bands` per 100 aged 20 to 64."""
    return Measure(name, f"{label} per 100 aged 20 to 64", "", 1, _per_100(bands, AgeBand(20, 64)))


MEASURES = (
    Measure("change", "Change in population", "%", 1, _change, diverging=True),
    Measure("population", "Population", "people", 0, People.aged),
    Measure(
        "median_age",
        "Median age",
        "years",
        1,
        lambda people: median_age(people.by_group(), people.result.dataset.ages),
    ),
    Measure("share_under_20", "Share under 20", "%", 1, _per_100([_YOUNG])),
    Measure("share_65_plus", "Share 65 and over", "%", 1, _per_100([_OLD])),
    _dependency("dependency", "Young and old", _YOUNG, _OLD),
    _dependency("child_dependency", "Under 20", _YOUNG),
    _dependency("old_age_dependency", "65 and over", _OLD),
    _school_age("school_age", "School age", AgeBand(5, 17)),
    _school_age("elementary_age", "Elementary school age", AgeBand(5, 10)),
    _school_age("middle_school_age", "Middle school age", AgeBand(11, 13)),
    _school_age("high_school_age", "High school age", AgeBand(14, 17)),
)
