"""One number for a place and year: what a map colors and a headline quotes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.ages import EVERYONE, AgeBand, AgeGroups
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.demography.rounding import whole
from projection_engine.errors import unknown
from projection_engine.housing.homes import Homes
from projection_engine.labor.tables import alone_by_town
from projection_engine.population.long_form import sum_by_place
from projection_engine.results.result import Result


@dataclass(frozen=True, eq=False)
class People:
    """Some places in some years. Each answer is by (place, year)."""

    result: Result
    places: Sequence[Place]
    years: Sequence[int]

    def aged(self, band: AgeBand = EVERYONE) -> Floats:
        towns = [self.result.interpolator.band(year, band).sum(axis=-1) for year in self.years]
        return sum_by_place(np.stack(towns), self.places).astype(np.float64)

    def by_group(self) -> Floats:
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
        return replace(self, years=self.result.dataset.years[:1])


Formula = Callable[[People], Floats]  # NaN where there is no figure, as for a ratio to nobody
MIN_FOR_A_PERCENT = 100  # below this, one worker moves the change by over a point


@dataclass(frozen=True)
class Measure:
    name: str
    label: str
    unit: str
    decimals: int
    formula: Formula
    diverging: bool = False
    interpolated: bool = False  # its ages split a group
    from_latest: bool = False  # a change since the latest estimated year, not since the launch

    def base_year(self, dataset: Dataset) -> int:
        """Return the year from which a change is measured."""
        return dataset.first_change_year if self.from_latest else dataset.launch_year


def median_age(people: Floats, ages: AgeGroups) -> Floats:
    """Interpolated within the group that holds the middle person."""
    below = people.cumsum(axis=-1) - people
    half = people.sum(axis=-1, keepdims=True) / 2
    part_younger = np.clip(ratio(half - below, people, np.where(below < half, 1.0, 0.0)), 0, 1)
    median: Floats = ages.width * part_younger.sum(axis=-1)
    return median


def _change(people: People) -> Floats:
    return 100 * (ratio(people.aged(), people.at_launch.aged(), 1.0) - 1)


def _households(people: People) -> Floats:
    return people.summed(people.result.homes.households)


def _household_change(people: People) -> Floats:
    return 100 * (ratio(_households(people), _households(people.at_launch), 1.0) - 1)


def _household_size(people: People) -> Floats:
    at_home = people.aged() - people.summed(people.result.homes.group_quarters)
    return ratio(at_home, _households(people))


def _units_needed(people: People) -> Floats:
    return people.summed(people.result.homes.units_needed)


def _per_100_homes(count: Formula) -> Formula:
    def formula(people: People) -> Floats:
        units = people.result.dataset.grid("housing_units")["units"]
        return 100 * ratio(count(people), people.summed(lambda _: whole(units)))

    return formula


def _seasonal(people: People) -> Floats:
    return people.summed(lambda _: whole(people.result.homes.stock.seasonal))


def _per_100(bands: Sequence[AgeBand], of: AgeBand = EVERYONE) -> Formula:
    def formula(people: People) -> Floats:
        return 100 * ratio(np.sum([people.aged(b) for b in bands], 0), people.aged(of), np.nan)

    return formula


def _school(name: str, label: str, band: AgeBand) -> Measure:
    label = f"{label} ({band.label})"
    return Measure(name, label, "people", 0, lambda people: people.aged(band), interpolated=True)


def _dependency(name: str, label: str, *bands: AgeBand) -> Measure:
    return Measure(name, f"{label} per 100 aged 20 to 64", "", 1, _per_100(bands, AgeBand(20, 64)))


def _labor_force(people: People) -> Floats:
    return people.summed(people.result.labor_force.by_town)


def _labor_force_change(people: People) -> Floats:
    base = _labor_force(replace(people, years=[people.result.dataset.first_change_year]))
    change = 100 * (ratio(_labor_force(people), base) - 1)
    return np.where(base >= MIN_FOR_A_PERCENT, change, np.nan)


def _from_age(age: int, by_town: Callable[[Homes, int], Ints]) -> Formula:
    """Return a count of those of an age and over, from figures whose last axis is the age group."""

    def formula(people: People) -> Floats:
        homes, first = people.result.homes, people.result.dataset.ages.group_of(age)
        return people.summed(lambda year: by_town(homes, year)[..., first:])

    return formula


def _older(age: int) -> Measure:
    label = f"People {age} and over"
    return Measure(f"aged_{age}_plus", label, "people", 0, lambda p: p.aged(AgeBand(age)))


_YOUNG, _OLD = AgeBand(0, 19), AgeBand(65)

MEASURES: Mapping[str, Measure] = {
    measure.name: measure
    for measure in (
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
        _school("school_age", "School age", AgeBand(5, 17)),
        _school("elementary_age", "Elementary school age", AgeBand(5, 10)),
        _school("middle_school_age", "Middle school age", AgeBand(11, 13)),
        _school("high_school_age", "High school age", AgeBand(14, 17)),
        Measure("households", "Households", "households", 0, _households),
        Measure(
            "household_change", "Change in households", "%", 1, _household_change, diverging=True
        ),
        Measure("household_size", "People per household", "", 2, _household_size),
        Measure("units_needed", "Homes needed", "homes", 0, _units_needed, diverging=True),
        Measure(
            "need_percent",
            "Homes needed, in percent",
            "%",
            1,
            _per_100_homes(_units_needed),
            diverging=True,
        ),
        Measure("seasonal_percent", "Seasonal share of homes", "%", 1, _per_100_homes(_seasonal)),
        Measure("labor_force", "Labor force", "people", 0, _labor_force),
        Measure(
            "labor_force_change",
            "Change in labor force",
            "%",
            1,
            _labor_force_change,
            diverging=True,
            from_latest=True,
        ),
        Measure(
            "workers_per_65_plus",
            "Workers per person 65 and over",
            "",
            2,
            lambda people: ratio(_labor_force(people), people.aged(_OLD), np.nan),
        ),
        *map(_older, (60, 65, 75, 85)),
        *(
            Measure(
                f"alone_{age}_plus",
                f"Living alone, {age} and over",
                "people",
                0,
                _from_age(age, alone_by_town),
            )
            for age in (65, 75)
        ),
        Measure(
            "group_quarters_65_plus",
            "In group quarters, 65 and over",
            "people",
            0,
            _from_age(65, Homes.group_quarters),
        ),
        Measure(
            "caregiver_ratio",
            "People 45 to 64 per person 80 and over",
            "",
            1,
            lambda people: ratio(people.aged(AgeBand(45, 64)), people.aged(AgeBand(80)), np.nan),
        ),
    )
}


def measure(
    result: Result, name: str, places: Sequence[Place], years: Sequence[int] | None = None
) -> Floats:
    """(place, year), by default for the projected years."""
    if name not in MEASURES:
        raise unknown("measure", name, MEASURES)
    return MEASURES[name].formula(People(result, places, years or result.dataset.years))


def census_counts(dataset: Dataset, place: Place) -> dict[int, int]:
    census = dataset.grid("census_totals")
    counts = census["population"][:, place.towns].sum(axis=1)
    return {year: int(count) for year, count in zip(census.years, counts, strict=True)}


OF_A_BAND = ("change", "population")


def of_band(name: str, band: AgeBand) -> Measure:
    """A measure that names its own ages, such as a dependency ratio, stays as it is."""
    whole = MEASURES[name]
    if band == EVERYONE or name not in OF_A_BAND:
        return whole

    def count(people: People) -> Floats:
        return people.aged(band)

    def change(people: People) -> Floats:
        """From nobody there is no percentage."""
        return 100 * (ratio(count(people), count(people.at_launch), np.nan) - 1)

    formula = change if name == "change" else count
    return replace(whole, label=f"{whole.label} aged {band.label}", formula=formula)


def share_of(band: AgeBand) -> Measure:
    def share(people: People) -> Floats:
        return 100 * ratio(people.aged(band), people.aged(), np.nan)

    return Measure("share", f"Share aged {band.label}", "%", 1, share)


def take(measure: Measure, result: Result, places: Sequence[Place], years: Sequence[int]) -> Floats:
    """(place, year)"""
    return measure.formula(People(result, places, years))
