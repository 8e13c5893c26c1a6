"""What a page is, and what it is given to paint from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
from dash.development.base_component import Component

from layouts.painting import Stroke
from layouts.view import View, without_assumptions
from layouts.words import wording
from layouts.words.level_words import reworded
from projection_engine import project
from projection_engine.dataset.age_bands import AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.results.provenance import data_and_version
from projection_engine.results.range_cautions import range_caution
from projection_engine.results.ranges import range_of
from projection_engine.results.result import Result


@dataclass(frozen=True)
class Run:
    """A view with its projection, and the baseline that it is compared with."""

    view: View
    result: Result
    baseline: Result

    @classmethod
    def of(cls, view: View) -> "Run":
        # Options are assumptions too, so the baseline has them at their defaults.
        baseline = project(without_assumptions(view.scenario).but(name=""), view.dataset)
        result = baseline if view.is_baseline else project(view.scenario, view.dataset)
        return cls(view, result, baseline)

    def totals(self, result: Result) -> dict[int, int]:
        """The place's people of all ages, in the projected years and the chosen one."""
        return {year: result.count(self.view.place, year) for year in self.years}

    def headline(self, ages: AgeBand) -> str:
        view, result = self.view, self.result
        now, then = (
            result.count(view.place, y, ages) for y in (view.year, view.dataset.launch_year)
        )
        return wording.headline(
            view, now, then, ages, range_of(result, view.place, view.year, ages)
        )

    def range_caution(self, ages: AgeBand) -> str:
        return range_caution(self.view.dataset, self.view.method.name, [ages], [self.view.place])

    @property
    def years(self) -> list[int]:
        return sorted({*self.view.dataset.years, self.view.year})


# The numbers behind one card: its chart and its CSV are both made from them.
Sheet = Callable[[Run], pd.DataFrame]


def baselines_source(run: Run) -> str:
    return f"Each method with default options and no changes. {data_and_version(run.view.dataset)}"


def sourced(sheets: Mapping[str, Sheet], source: Callable[[Run], str]) -> dict[str, Sheet]:
    """For sheets that the shown scenario did not make alone: their files name `source`."""

    def named(sheet: Sheet, run: Run) -> pd.DataFrame:
        frame = sheet(run)
        frame.attrs["source"] = source(run)
        return frame

    return {name: partial(named, sheet) for name, sheet in sheets.items()}


@dataclass(frozen=True)
class Press:
    """A button's argument, and the page's form fields by name."""

    argument: Any
    fields: Mapping[str, Any]


@dataclass(frozen=True)
class Outcome:
    """The view after an action, and anything that it paints once, over the page's own strokes."""

    view: View
    strokes: Sequence[Stroke] = ()


# An InputError from an action is shown, and the view stays as it was.
Action = Callable[[Run, Press], Outcome]


@dataclass(frozen=True)
class Page:
    path: str
    label: str
    layout: Callable[[Dataset], Component]
    paint: Callable[[Run], Iterable[Stroke]] = lambda run: ()
    sheets: Mapping[str, Sheet] = field(default_factory=dict)
    actions: Mapping[str, Action] = field(default_factory=dict)  # callable from every page
    in_navigation: bool = True

    def laid_out(self, dataset: Dataset) -> Component:
        page: Component = reworded(self.layout(dataset), dataset.places)
        return page
