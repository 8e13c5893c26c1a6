"""The tables that show what a scenario's new homes and caps do."""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from callbacks.page import (
    Run,
)
from layouts.words.change_wording import change_in_words, join_names
from layouts.words.housing_wording import later_year
from projection_engine.dataset.places import TOWN, Place
from projection_engine.housing import starts as starts
from projection_engine.housing.tables import rates_per_home
from projection_engine.results.building import BuildingEffect
from projection_engine.results.provenance import BEDROOM_WORDS, STRUCTURE_WORDS, TENURE_WORDS
from projection_engine.scenarios.change import DEFAULT_HOMES

ADDED_COLUMNS = {
    "population": "residents",
    "school_age": "school_age",
    "households": "households",
    "pupils": "pupils",
}
_WITH_RANGES = ("population", "school_age", "pupils")
_RATES = ["people", "school_age", "pupils"]
_MAX_COUNTIES = 5


class Building:
    """The difference that a scenario's new homes and caps make."""

    def __init__(self, run: Run) -> None:
        self.run, self.effect = run, BuildingEffect(run.result)
        self.places = self.effect.places
        self.place = self._subject() if self.places else run.view.place

    @property
    def year(self) -> int:
        """Return the year in which the last home is built, or the chosen year if earlier."""
        view = self.run.view
        ends = [c.end or later_year(view) for c in view.scenario.changes if c.changes_homes]
        return min(later_year(view), ceil(max(ends, default=later_year(view))))

    def _subject(self) -> Place:
        """Return the towns that build or cap: those in the chosen place, or else all of them."""
        view = self.run.view
        towns = np.unique(np.concatenate([place.towns for place in self.places]))
        inside = np.intersect1d(towns, view.place.towns)
        named = self.places
        if 0 < len(inside) < len(towns):
            every = view.places.at_level(TOWN)
            towns, named = inside, [every[town] for town in inside]
        ids, names = "+".join(p.id for p in named), join_names([p.name for p in named])
        return replace(named[0], id=ids, name=names, towns=towns)

    def added(self) -> pd.DataFrame:
        """Return the residents, children, households and pupils added in each year."""
        run, place = self.run, self.place
        frame = pd.DataFrame({"place_id": place.id, "place": place.name, "year": run.years})
        for name, column in ADDED_COLUMNS.items():
            frame[column] = self.effect.added(name, place, run.years)
        return frame

    def ranges(self, year: int) -> dict[str, tuple[int, int]]:
        """Return the ranges that the year has, by their columns in `added`."""
        spans = {
            ADDED_COLUMNS[name]: self.effect.range(name, self.place, year) for name in _WITH_RANGES
        }
        return {column: span for column, span in spans.items() if span}

    def added_with_ranges(self) -> pd.DataFrame:
        """Return the table of `added`, with columns for the 80% ranges."""
        frame = self.added()
        ranges = [self.ranges(year) for year in frame["year"]]
        for column in (ADDED_COLUMNS[name] for name in _WITH_RANGES):
            for at, end in enumerate(("low_80", "high_80")):
                ends = [spans[column][at] if column in spans else None for spans in ranges]
                frame[f"{column}_{end}"] = pd.array(ends, dtype="Int64")
        return frame

    def rates(self) -> pd.DataFrame:
        """Return the residents per home of each change here, and of its kinds if it is alone."""
        view, rows = self.run.view, []
        changes = [
            change
            for change in view.scenario.changes
            if change.builds and (change.total is None or change.names_a_kind)
            if any(view.places.resolve(place).overlaps(self.place) for place in change.places)
        ]
        for change in changes if self.places else [DEFAULT_HOMES]:
            *kinds, mix = rates_per_home(view.dataset, change).to_dict("records")
            if len(changes) > 1:
                rows.append(mix | {"homes": change_in_words(change, view.places)})
                continue
            if len(kinds) > 1:
                rows.append(mix | {"homes": "All these homes"})
            kinds.sort(key=lambda kind: -kind["share"])
            rows += [kind | {"homes": _kind_in_words(kind)} for kind in kinds]
        frame = pd.DataFrame(rows, columns=["homes", "share", *_RATES])
        frame.insert(1, "percent", (100 * frame.pop("share").astype(float)).round(1))
        return frame.round(dict.fromkeys(_RATES, 2))

    def elsewhere(self) -> pd.DataFrame:
        """Return the change in residents in each county and outside the state."""
        year, by_county = self.year, {}
        for county, people in self.effect.by_county(self.place, year).items():
            is_shared = county.overlaps(self.place)
            by_county[f"Rest of {county.name}" if is_shared else county.name] = people
        rows = sorted(by_county.items(), key=lambda row: -abs(row[1]))
        if smaller := rows[_MAX_COUNTIES:]:
            rows[_MAX_COUNTIES:] = [("Other counties", sum(people for _, people in smaller))]
        rows.append(("Outside the state", self.effect.outside_state(year)))
        frame = pd.DataFrame(rows, columns=["elsewhere", "residents"])
        named = frame.assign(place_id=self.place.id, place=self.place.name, year=year)
        return named[["place_id", "place", "year", *frame]]


def _kind_in_words(kind: Mapping[Any, Any]) -> str:
    structure, tenure = STRUCTURE_WORDS[kind["structure"]], TENURE_WORDS[kind["tenure"]]
    return f"{structure.capitalize()}, {tenure}, {BEDROOM_WORDS[kind['bedrooms']]}"
