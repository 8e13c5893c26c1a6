"""What a page is, and what its callbacks work with."""

import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

import pandas as pd
from dash import Dash, Input, Output, State, ctx, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from plotly.io.json import to_json_plotly

from callbacks import uploads
from layouts import ids, links
from layouts.view import View, without_assumptions
from layouts.words import wording
from projection_engine import Scenario, project
from projection_engine.dataset.ages import AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.population.ranges import range_of
from projection_engine.results.notes import range_caution
from projection_engine.results.provenance import data_and_version
from projection_engine.results.result import Result

# A callback that draws a page takes these two inputs, and one that answers a button takes the
# states. `Site.view` and `Site.run` turn either pair into the view on screen.
VIEW_INPUTS = (Input(ids.QUERY, "data"), Input(ids.UPLOADS, "data"))
VIEW_STATE = (State(ids.QUERY, "data"), State(ids.UPLOADS, "data"))

# Values for a callback's outputs, with the same keys and nesting as the outputs' own dict.
Content = dict[str, Any]


def new_link() -> Output:
    """Return the output of a callback that changes the view. `Site.link` gives its value."""
    return Output(ids.URL, "search", allow_duplicate=True)


def require_click() -> None:
    """Stop a callback that Dash ran only because its button has just appeared on the page."""
    if not any(trigger["value"] for trigger in ctx.triggered):
        raise PreventUpdate


@lru_cache(maxsize=3)
def _rerun(scenario: Scenario, dataset: Dataset) -> Result:
    """Keep the latest reruns, so that checking a change and drawing it share one."""
    return project(scenario, dataset)


@dataclass(frozen=True)
class Run:
    """A view with its projection, and the baseline that it is compared with."""

    view: View
    result: Result
    baseline: Result

    @classmethod
    def of(cls, view: View) -> "Run":
        """Project a view's scenario and its baseline."""
        # Options are assumptions too, so the baseline has them at their defaults.
        baseline = project(without_assumptions(view.scenario).but(name=""), view.dataset)
        result = baseline if view.is_baseline else _rerun(view.scenario, view.dataset)
        return cls(view, result, baseline)

    def totals(self, result: Result) -> dict[int, int]:
        """Return the place's people of all ages, in the projected years and the chosen one."""
        return {year: result.count(self.view.place, year) for year in self.years}

    def headline(self, ages: AgeBand) -> str:
        """Return the sentence that gives the place's people of these ages in the chosen year."""
        view, result = self.view, self.result
        now, then = (
            result.count(view.place, y, ages) for y in (view.year, view.dataset.launch_year)
        )
        return wording.headline(
            view, now, then, ages, range_of(result, view.place, view.year, ages)
        )

    def range_caution(self, ages: AgeBand) -> str:
        """Return any warning that the range for these ages is too narrow."""
        return range_caution(self.view.dataset, self.view.method.name, [ages], [self.view.place])

    @property
    def years(self) -> list[int]:
        """Return the projected years and the chosen one, in order."""
        return sorted({*self.view.dataset.years, self.view.year})


@dataclass(frozen=True)
class Site:
    """The Dash app and its own dataset. A visitor's uploads are applied to that in each request."""

    app: Dash
    dataset: Dataset

    def visitors_dataset(self, stored_uploads: str | None) -> Dataset:
        """Return the site's dataset with a visitor's uploads applied."""
        return uploads.in_use(self.dataset, stored_uploads).dataset

    def view(self, query: str | None, stored_uploads: str | None) -> View:
        """Return the view that a query string describes."""
        if query is None:
            raise PreventUpdate  # the address has not been read yet
        return links.read(query, self.visitors_dataset(stored_uploads))[0]

    def run(self, query: str | None, stored_uploads: str | None) -> Run:
        """Return the view that a query string describes, with its projection."""
        return Run.of(self.view(query, stored_uploads))

    @staticmethod
    def link(view: View) -> str:
        """Return a view's query string. Raise InputError if it could not be opened."""
        query = links.checked_query(view)
        Run.of(view)
        return query


# The numbers behind one card: its chart and its CSV are both made from them.
ChartData = Callable[[Run], pd.DataFrame]


@dataclass(frozen=True)
class Page:
    """A page's path, its layout, its callbacks and the data behind its cards."""

    path: str
    layout: Callable[[Dataset], Component]
    register: Callable[[Site], None]  # adds its callbacks
    chart_data: Mapping[str, ChartData] = field(default_factory=dict)  # by card


def baselines_source(run: Run) -> str:
    """Return the source line for a chart of every method's baseline."""
    return f"Each method with default options and no changes. {data_and_version(run.view.dataset)}"


def attach_source(
    charts: Mapping[str, ChartData], source: Callable[[Run], str]
) -> dict[str, ChartData]:
    """Make files name `source`, for charts that the shown scenario did not make alone."""

    def named(chart_data: ChartData, run: Run) -> pd.DataFrame:
        frame = chart_data(run)
        frame.attrs["source"] = source(run)
        return frame

    return {name: partial(named, chart_data) for name, chart_data in charts.items()}


def skip_unchanged(outputs: Any, values: Any, sent: Any) -> tuple[Any, Any]:
    """Replace values that the browser has already with `no_update`, so that it redraws less.

    Return the values, and their checksums. Keep those in a store on the page, and pass them as
    `sent` the next time.
    """
    if isinstance(outputs, Output):
        checksum = zlib.crc32(to_json_plotly(values).encode())
        return (no_update if checksum == sent else values), checksum
    sent = sent if isinstance(sent, dict) else {}
    parts = {key: skip_unchanged(outputs[key], values[key], sent.get(key)) for key in outputs}
    return {k: part[0] for k, part in parts.items()}, {k: part[1] for k, part in parts.items()}
