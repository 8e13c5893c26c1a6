"""Run a scenario, and ask the result for tables."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from projection_engine.dataset.ages import parse_bands
from projection_engine.dataset.folder import bundled_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE, Place
from projection_engine.errors import InputError, unknown
from projection_engine.housing.building import rerun
from projection_engine.housing.homes import Homes, homes_of
from projection_engine.labor.model import LaborForce, labor_force_of
from projection_engine.population.interpolation import Interpolator, WholePeople, checked_year
from projection_engine.population.long_form import LongTable, Request
from projection_engine.population.projection import Projection
from projection_engine.results.tables import TABLES
from projection_engine.scenarios.rerun import ModelRun, baseline_run
from projection_engine.scenarios.scenario import Scenario
from projection_engine.schools.enrollment import Enrollment, enrollment_of


@dataclass(frozen=True, eq=False)
class Result(Projection):
    """A projection with its tables. `table` is its public part."""

    @cached_property
    def baseline(self) -> "Result":
        """Return the result of the same method, options and areas, with no changes."""
        return project(self.scenario.but(name="", changes=()), self.dataset)

    @property
    def homes(self) -> Homes:
        return homes_of(self)

    @property
    def enrollment(self) -> Enrollment:
        return enrollment_of(self)

    @property
    def labor_force(self) -> LaborForce:
        return labor_force_of(self)

    def table(
        self,
        name: str = "population",
        *,
        places: Iterable[str | int] | str | None = None,
        level: str | None = None,
        years: Iterable[int] | int | None = None,
        ages: Iterable[object] | str | None = None,
    ) -> pd.DataFrame:
        """Return a table for `places` (by default the state), or for all at a `level` in them.

        `years` may be any years, or for a table of periods their ends. `ages` are bands, such as
        "5-17,65+". `attrs["note"]` says which of them are interpolated, and if ranges are too
        narrow.
        """
        table, note = self.unexpanded_table(
            name, places=places, level=level, years=years, ages=ages
        )
        frame = table.frame() if isinstance(table, LongTable) else table
        frame.attrs["note"] = note
        return frame

    def unexpanded_table(
        self,
        name: str,
        *,
        places: Iterable[str | int] | str | None = None,
        level: str | None = None,
        years: Iterable[int] | int | None = None,
        ages: Iterable[object] | str | None = None,
    ) -> tuple[LongTable | pd.DataFrame, str]:
        """Return `table`'s figures and its note, in the form that `csv_chunks` streams."""
        if name not in TABLES:
            raise unknown("table", name, TABLES)
        bands = None if ages is None else parse_bands(ages, self.dataset.ages)
        table = TABLES[name]
        chosen = self._chosen(places, level, of_schools=table.time == "falls")
        request = Request(chosen, self._years(years), bands)
        return table.make(self, request), table.note(self, request)

    def _years(self, years: Iterable[int] | int | None) -> list[int] | None:
        """Return the requested years, checked and sorted, or None for the default."""
        if years is None:
            return None
        given = [years] if isinstance(years, int | float | str | np.number) else years
        numbers = (year.item() if isinstance(year, np.number) else year for year in given)
        if checked := {checked_year(self.dataset, year) for year in numbers}:
            return sorted(checked)
        raise InputError("years is empty. Give a year, or leave it out for them all.")

    def _chosen(
        self, places: Iterable[str | int] | str | None, level: str | None, of_schools: bool
    ) -> list[Place]:
        """Resolve the requested places and level.

        With `of_schools`, a name that a town and a school district share means the district.
        """
        places = STATE if places is None else places
        typed = [places] if isinstance(places, str | int) else places
        district = self.places.districts.named if of_schools and level is None else lambda _: None
        named = list(dict.fromkeys(district(str(text)) or self.place(text) for text in typed))
        if not named:
            raise InputError("places is empty. Name a place, or leave it out for the whole state.")
        if level is None:
            return named
        level = self.places.level_called(level)
        inside = np.zeros(len(self.dataset.launch), dtype=bool)
        for place in named:
            inside[place.towns] = True
        chosen = [place for place in self.places.at_level(level) if inside[place.towns].all()]
        if not chosen:
            names = ", ".join(place.name for place in named)
            raise InputError(f"No place at the level {level} lies wholly within {names}.")
        return chosen


def project(scenario: Scenario | None = None, dataset: Dataset | None = None) -> Result:
    """Project a dataset (by default the bundled one) under a scenario (by default no changes)."""
    scenario, dataset = scenario or Scenario(), dataset or bundled_dataset()
    if not isinstance(scenario, Scenario) or not isinstance(dataset, Dataset):
        raise InputError("project takes a Scenario, and then a dataset from load_dataset.")
    scenario = scenario.for_dataset(dataset)
    places, run = dataset.places.with_areas(scenario.areas), baseline_run(dataset, scenario)
    if not scenario.changes:
        return Result(scenario, dataset, places, run, _rounded_baseline(run, dataset))
    run = rerun(dataset, run, scenario)
    return Result(scenario, dataset, places, run, _rounded(run, dataset))


def _rounded(run: ModelRun, dataset: Dataset) -> Interpolator:
    """Return a run's people in whole numbers."""
    people = WholePeople(run.ledger, dataset.places.counties)
    return Interpolator(dataset, people, run)


_rounded_baseline = lru_cache(maxsize=8)(_rounded)
