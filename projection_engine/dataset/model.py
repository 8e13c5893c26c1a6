"""A dataset in memory, and a cache for results that depend only on it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import wraps
from typing import Annotated, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from pydantic import Field, with_config

from projection_engine.arrays import Floats
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.places import Place, Places
from projection_engine.dataset.tables import TABLES
from projection_engine.errors import InputError

T = TypeVar("T")


@with_config(extra="forbid", coerce_numbers_to_str=True)
@dataclass(frozen=True)
class TableInfo:
    """Where a table came from, the years that it covers, and its kind, such as "count"."""

    source: str
    years: str
    kind: str


@with_config(extra="forbid")
@dataclass(frozen=True)
class Assumptions:
    """The constants that a dataset sets for all methods."""

    # k in 1 - exp(-k x annual rates): below 1 because some people move twice, or move back.
    transition_factor: Annotated[float, Field(ge=0.05, le=1, strict=True)] = 0.7
    # Of those who move within a county, the share who look beyond their own town.
    change_town_share: Annotated[float, Field(ge=0.01, le=1, strict=True)] = 0.5
    boys_per_girl: Annotated[float, Field(ge=0.8, le=1.3, strict=True)] = 1.05
    # How far the observed first period runs past one step: from April to July is 0.25.
    observed_extra_years: Annotated[float, Field(ge=0, le=1, strict=True)] = 0.0


@dataclass(frozen=True, eq=False)
class Grid:
    """A numeric table as one read-only array per column, with the axes of its TableSpec."""

    name: str
    columns: Mapping[str, Floats]
    years: tuple[int, ...] = ()

    def __getitem__(self, column: str) -> Floats:
        return self.columns[column]

    def at(self, year: int, column: str) -> Floats:
        """Return one year of a column, in a table whose first axis is the year."""
        if year not in self.years:
            raise InputError(f"{self.name}.csv has no rows for {year}.")
        values: Floats = self.columns[column][self.years.index(year)]
        return values


@dataclass(frozen=True)
class ControlTotal:
    """A place's total population in one year, which every method's baseline must meet."""

    place: Place
    year: int
    population: float


@dataclass(frozen=True)
class EventCount:
    """The births or deaths that a user imported for one place, span of years and range of ages."""

    measure: str  # births or deaths
    towns: tuple[int, ...]  # their positions
    years: range
    sex: int | None  # None is both
    groups: range  # the positions of its age groups
    count: float
    suppressed: int  # how many more figures are known only to be from 1 to 9


@dataclass(frozen=True)
class OtherProjection:
    """Totals that a user imported to compare with ours. No method reads them."""

    name: str
    totals: Mapping[Place, Mapping[int, int]]  # people, by place and year

    @property
    def years(self) -> list[int]:
        return sorted({year for by_year in self.totals.values() for year in by_year})

    def of(self, place: Place) -> dict[int, int]:
        """Return a place's people by year: as given, or summed over parts that cover all of it."""
        towns = set(place.towns.tolist())
        parts: dict[tuple[int, str], list[Place]] = defaultdict(list)
        for part, by_year in self.totals.items():
            if towns.issuperset(part.towns.tolist()):
                for year in by_year:
                    parts[year, part.level].append(part)
        # The places of one level never overlap. The level with the fewest comes last, and wins.
        sums = {
            year: sum(self.totals[part][year] for part in own)
            for (year, _), own in sorted(parts.items(), key=lambda item: -len(item[1]))
            if sum(len(part.towns) for part in own) == len(towns)
        }
        return dict(sorted({**sums, **self.totals.get(place, {})}.items()))


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """Everything that a projection needs: places, years, age groups and numeric tables.

    `grids` holds the tables' numbers, and `tables` their sources. `fingerprint` is a checksum of
    the files.
    """

    name: str
    years: tuple[int, ...]
    ages: AgeGroups
    places: Places
    grids: Mapping[str, Grid]
    tables: Mapping[str, TableInfo]
    assumptions: Assumptions
    outlines: Mapping[str, str]  # GeoJSON, by level
    fingerprint: str
    controls: tuple[ControlTotal, ...] = ()
    uploads: tuple[str, ...] = ()  # the names of a visitor's files that changed it in memory
    comparison: OtherProjection | None = None
    events: tuple[EventCount, ...] = ()

    def __repr__(self) -> str:
        return f"<Dataset {self.name}, {self.years[0]} to {self.years[-1]}>"

    @property
    def step(self) -> int:
        """The years in one period, which is also the width of an age group."""
        return self.ages.width

    @property
    def launch_year(self) -> int:
        return self.years[0]

    @property
    def first_change_year(self) -> int:
        """The first year from which a scenario can change rates. An observed period is past."""
        return self.years[1] if "observed" in self.grids else self.years[0]

    @property
    def launch(self) -> Floats:
        """The population in the launch year, by (town, sex, age)."""
        return self.grid("population")["population"]

    def ages_by_census(self) -> dict[int, Floats]:
        """Return the population by (town, sex, age) at the launch and each earlier census."""
        cells = {self.launch_year: self.launch}
        if earlier := self.grids.get("earlier_population"):
            for year in earlier.years:
                cells.setdefault(year, earlier.at(year, "population"))
        return cells

    def period_of(self, year: int) -> int:
        """Return the position of the period that holds a year after the launch, or ends in it."""
        return (year - self.launch_year - 1) // self.step

    def year_weights(self, year: float) -> Floats:
        """Return the weight of each projected year in a linear interpolation to `year`."""
        return np.maximum(1 - np.abs(np.array(self.years) - year) / self.step, 0)

    def grid(self, name: str) -> Grid:
        """Return a numeric table, or raise an InputError that says what the dataset lacks."""
        if name not in self.grids:
            raise InputError(f"This needs {name}.csv in the dataset: {TABLES[name].about}.")
        return self.grids[name]

    def with_tables(self, tables: Iterable[tuple[Grid, TableInfo]]) -> "Dataset":
        """Return a copy of the dataset with these tables added or replaced."""
        grids, about = dict(self.grids), dict(self.tables)
        for grid, info in tables:
            grids[grid.name], about[grid.name] = grid, info
        return replace(self, grids=grids, tables=about)


def per_dataset(function: Callable[[Dataset], T]) -> Callable[[Dataset], T]:
    """Cache a function of a dataset. Unlike `lru_cache`, this keeps no visitor's upload alive.

    The result must not refer to the dataset, or neither would ever be freed.
    """
    results: WeakKeyDictionary[Dataset, T] = WeakKeyDictionary()

    @wraps(function)
    def cached(dataset: Dataset) -> T:
        if dataset not in results:
            results[dataset] = function(dataset)
        return results[dataset]

    return cached
