"""The Race page's callback, and the data behind its charts."""

from dataclasses import replace

import pandas as pd
from dash import Output
from dash.exceptions import PreventUpdate

from callbacks.page import VIEW_INPUTS, ChartData, Content, Page, Run, Site
from layouts import links
from layouts.components.table import data_table
from layouts.figures import lines
from layouts.figures.bars import stacked_shares
from layouts.pages import race as page
from layouts.view import View
from layouts.words import caveats
from projection_engine.dataset.places import Place
from projection_engine.race.model import LEVELS
from projection_engine.race.tables import caution, counted, is_projected

_PLACE = ["place_id", "place"]


def _around(view: View) -> list[Place]:
    """Return the projected places that hold some of the chosen one, and last the state."""
    places = view.dataset.places
    near = [p for level in LEVELS if level in places.levels for p in places.at_level(level)]
    return [*(p for p in near if p.overlaps(view.place)), places.state]


def _cells(run: Run) -> pd.DataFrame:
    """Return the place's projection, or if it has none, that of the first place around it."""
    view = run.view
    place = view.place if is_projected(view.dataset, view.place) else _around(view)[0]
    cells = run.result.table("race", places=[place.id], years=run.years)
    is_future = cells["year"] > view.dataset.first_change_year
    return cells.assign(kind=is_future.map({True: "projection", False: "estimate"}))


def _shares(cells: pd.DataFrame, *within: str) -> pd.DataFrame:
    """Return each group's people, and its percent of each combination of `within`."""
    keys = [*_PLACE, *within, "group", "kind"]
    sums = cells.groupby(keys, sort=False, observed=True)[["population"]].sum().reset_index()
    everyone = sums.groupby(list(within))["population"].transform("sum").clip(lower=1)
    percent, kind = (100 * sums["population"] / everyone).round(2), sums.pop("kind")
    return sums.assign(percent=percent, kind=kind)


def _ages(cells: pd.DataFrame, year: int) -> pd.DataFrame:
    return _shares(cells[cells["year"] == year], "year", "age")


def _by_year(cells: pd.DataFrame) -> pd.DataFrame:
    people = cells.groupby([*_PLACE, "year", "group"], sort=False)["population"].sum()
    groups = people.unstack()[cells["group"].unique()]
    kind = cells.groupby([*_PLACE, "year"], sort=False)["kind"].first()
    return groups.assign(total=groups.sum(axis=1), kind=kind).reset_index()


def _counts(run: Run) -> pd.DataFrame:
    table = counted(run.view.dataset, run.view.place)
    percent = 100 * table["population"] / max(table["population"].sum(), 1)
    return table.assign(percent=percent.round(2))[
        ["group", "population", "percent", "under_18", "adults"]
    ]


def _with_note(run: Run, frame: pd.DataFrame) -> pd.DataFrame:
    frame.attrs["note"] = caution(run.result)
    return frame


CHART_DATA: dict[str, ChartData] = {
    page.TREND.name: lambda run: _with_note(run, _shares(_cells(run), "year")),
    page.AGES.name: lambda run: _with_note(run, _ages(_cells(run), run.view.year)),
    page.TABLE.name: lambda run: _with_note(run, _by_year(_cells(run))),
    page.COUNTS.name: _counts,
}


def _projection(run: Run) -> Content:
    """Return the answer and the cards for a place whose groups are projected."""
    view, cells = run.view, _cells(run)
    shares = _shares(cells, "year")
    headline = page.headline(view, shares[shares["year"] == view.year], is_count=False)
    note = f"Estimates to {view.dataset.first_change_year}, then projections. {page.NOT_HISPANIC}"
    title = f"{page.TABLE.topic}: {view.place.name}"
    return {
        "answer": page.ANSWER.content(view, headline, warnings=[caution(run.result)]),
        "elsewhere": [],
        "trend": page.TREND.content(
            lines.shares(shares[shares["year"].isin(view.dataset.years)], "group"),
            f"{page.TREND.topic} of {view.place.name}",
            note,
        ),
        "ages": page.AGES.content(
            stacked_shares(_ages(cells, view.year), "age", "group"),
            f"{page.AGES.topic}, {view.year}",
            caveats.interpolated(view.dataset, view.year) or note,
        ),
        "table": page.TABLE.content(
            data_table(_by_year(cells).drop(columns="kind"), title), title, note
        ),
    }


def _counts_alone(run: Run) -> Content:
    """Return the answer for a place that has only counts, and links to larger ones."""
    view = run.view
    headline = page.headline(view, _counts(run), is_count=True)
    around = {place.name: links.query(replace(view, place=place)) for place in _around(view)}
    return {
        "answer": page.ANSWER.content(view, headline, of_scenario=False),
        "elsewhere": page.not_projected(view.place.name, around),
        "trend": page.TREND.content(),
        "ages": page.AGES.content(),
        "table": page.TABLE.content([]),
    }


OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "no_question": Output(page.QUESTION, "hidden"),
    "no_projection": Output(page.PROJECTED, "hidden"),
    "elsewhere": Output(page.ELSEWHERE, "children"),
    "trend": page.TREND.chart_outputs,
    "ages": page.AGES.chart_outputs,
    "table": page.TABLE.table_outputs,
    "counts": page.COUNTS.table_outputs,
}


def content(run: Run) -> Content:
    """Return the values of the Race page's `OUTPUTS`."""
    view = run.view
    projected = is_projected(view.dataset, view.place)
    title = f"{page.COUNTS.topic}, {view.dataset.launch_year}: {view.place.name}"
    return {
        **(_projection(run) if projected else _counts_alone(run)),
        "no_question": not projected,
        "no_projection": not projected,
        "counts": page.COUNTS.content(data_table(_counts(run), title), title, page.NOT_HISPANIC),
    }


def register(site: Site) -> None:
    """Add the Race page's callbacks."""

    @site.app.callback(output=OUTPUTS, inputs=list(VIEW_INPUTS))
    def render(query: str | None, uploads: str | None) -> Content:
        run = site.run(query, uploads)
        if not page.has_race(run.view.dataset):
            raise PreventUpdate
        return content(run)


PAGE = Page("race", page.layout, register, CHART_DATA)
