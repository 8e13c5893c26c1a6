"""Run a scenario, and ask the result for tables."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from projection_engine.arrays import Ints
from projection_engine.dataset.folder import load_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE, Place
from projection_engine.errors import InputError, quoted, unknown
from projection_engine.results.tables import TABLES
from projection_engine.results.whole_people import WholePeople
from projection_engine.scenarios.rerun import Run, baseline_run, rerun
from projection_engine.scenarios.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Result:
    """A projection. `table` is its public part."""

    scenario: Scenario
    dataset: Dataset
    run: Run = field(repr=False)
    people: WholePeople = field(repr=False)

    @cached_property
    def baseline(self) -> "Result":
        """The same method and options, with no changes."""
        unchanged = Scenario(method=self.scenario.method, options=self.scenario.options)
        return project(unchanged, self.dataset)

    def place(self, text: str | int) -> Place:
        return self.dataset.places.resolve(text)

    def population(self, place: Place) -> Ints:
        """(year, sex, age)"""
        cells: Ints = self.people.population[:, place.towns].sum(axis=1)
        return cells

    def table(
        self,
        name: str = "population",
        *,
        places: Iterable[str | int] | str | None = None,
        level: str | None = None,
        years: Iterable[int] | int | None = None,
    ) -> pd.DataFrame:
        """A table for `places` (by default the state), or for all at a `level` within them.

        `years` keeps those years, or the periods that end in them.
        """
        if name not in TABLES:
            raise unknown("table", name, TABLES)
        frame = TABLES[name](self.dataset, self.people, self._chosen(places, level))
        return frame if years is None else _in_years(frame, years)

    def _chosen(self, places: Iterable[str | int] | str | None, level: str | None) -> list[Place]:
        places = STATE if places is None else places
        typed = [places] if isinstance(places, str | int) else places
        named = list(dict.fromkeys(map(self.place, typed)))
        if not named:
            raise InputError("places is empty. Name a place, or leave it out for the whole state.")
        if level is None:
            return named
        inside = np.zeros(len(self.dataset.launch), dtype=bool)
        for place in named:
            inside[place.towns] = True
        chosen = [p for p in self.dataset.places.at_level(level) if inside[p.towns].all()]
        if not chosen:
            names = ", ".join(place.name for place in named)
            raise InputError(f"No place at the level {level} lies wholly within {names}.")
        return chosen


def project(scenario: Scenario | None = None, dataset: Dataset | None = None) -> Result:
    """Project a dataset (by default the bundled one) under a scenario (by default no changes)."""
    scenario, dataset = scenario or Scenario(), dataset or load_dataset()
    if not isinstance(scenario, Scenario) or not isinstance(dataset, Dataset):
        raise InputError("project takes a Scenario, and then a dataset from load_dataset.")
    run = baseline_run(dataset, scenario)
    if not scenario.changes:
        return Result(scenario, dataset, run, _rounded_baseline(run, dataset))
    run = rerun(dataset, run, scenario.changes)
    return Result(scenario, dataset, run, WholePeople(run.ledger, dataset.places.counties))


@lru_cache(maxsize=4)
def _rounded_baseline(run: Run, dataset: Dataset) -> WholePeople:
    return WholePeople(run.ledger, dataset.places.counties)


def _in_years(frame: pd.DataFrame, years: Iterable[int] | int) -> pd.DataFrame:
    column = frame["year" if "year" in frame else "end_year"]
    wanted, held = (
        [years] if isinstance(years, int | str) else list(years),
        column.unique().tolist(),
    )
    for year in wanted:
        if isinstance(year, str):
            raise InputError(f"Years must be numbers, not text such as {quoted(year)}.")
        if year not in held:
            what = "rows for" if "year" in frame else "period that ends in"
            raise InputError(
                f"This table has no {what} {quoted(year)}. It has {', '.join(map(str, held))}."
            )
    return frame[column.isin(wanted)].reset_index(drop=True)
