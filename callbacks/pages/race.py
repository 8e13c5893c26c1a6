"""Paints the Race page."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from callbacks.page import Page, Run, ChartData
from layouts import links
from layouts.components import answer
from layouts.components.grid import paint_grid
from layouts.figures import lines
from layouts.figures.bars import stacked_shares
from layouts.pages import race as page
from layouts.painting import Stroke
from layouts.view import View
from layouts.words import caveats
from projection_engine.dataset.places import Place
from projection_engine.race.launch import LEVELS
from projection_engine.results.race import counted, is_projected

_PLACE = ["place_id", "place"]


def _around(view: View) -> list[Place]:
    """The projected places that hold some of the chosen one, and last the state."""
    places = view.dataset.places
    near = [p for level in LEVELS if level in places.levels for p in places.at_level(level)]
    return [*(p for p in near if p.overlaps(view.place)), places.state]


def _cells(run: Run) -> pd.DataFrame:
    """For a place with no projection, that of the first place around it, under its own name."""
    view = run.view
    place = view.place if is_projected(view.dataset, view.place) else _around(view)[0]
    return run.result.table("race", places=[place.id], years=run.years)


def _shares(cells: pd.DataFrame, *within: str) -> pd.DataFrame:
    keys = [*_PLACE, *within, "group"]
    sums = cells.groupby(keys, sort=False, observed=True)[["population"]].sum().reset_index()
    everyone = sums.groupby(list(within))["population"].transform("sum").clip(lower=1)
    return sums.assign(percent=(100 * sums["population"] / everyone).round(2), kind="estimate")


def _ages(cells: pd.DataFrame, year: int) -> pd.DataFrame:
    return _shares(cells[cells["year"] == year], "year", "age")


def _by_year(cells: pd.DataFrame) -> pd.DataFrame:
    people = cells.groupby([*_PLACE, "year", "group"], sort=False)["population"].sum()
    groups = people.unstack()[cells["group"].unique()]
    return groups.assign(total=groups.sum(axis=1), kind="estimate").reset_index()


def _counts(run: Run) -> pd.DataFrame:
    table = counted(run.view.dataset, run.view.place)
    percent = 100 * table["population"] / max(table["population"].sum(), 1)
    return table.assign(percent=percent.round(2))[
        ["group", "population", "percent", "under_18", "adults"]
    ]


SHEETS: dict[str, ChartData] = {
    page.TREND.name: lambda run: _shares(_cells(run), "year"),
    page.AGES.name: lambda run: _ages(_cells(run), run.view.year),
    page.TABLE.name: lambda run: _by_year(_cells(run)),
    page.COUNTS.name: _counts,
}


def _projection(run: Run) -> Iterator[Stroke]:
    view, cells = run.view, _cells(run)
    shares = _shares(cells, "year")
    sentence = page.headline(view, shares[shares["year"] == view.year], is_count=False)
    yield from answer.paint(view, sentence)
    yield Stroke(page.ELSEWHERE, children=[])
    yield Stroke(page.SCENARIO_NOTE, children=page.ALIKE if view.scenario.changes else "")
    caution = caveats.interpolated(view.dataset, view.year)
    chart = lines.shares(shares[shares["year"].isin(view.dataset.years)], "group")
    yield from page.TREND.paint(view, f"{page.TREND.topic} of {view.place.name}", chart)
    chart = stacked_shares(_ages(cells, view.year), "age", "group")
    yield from page.AGES.paint(view, f"{page.AGES.topic}, {view.year}", chart, caution=caution)
    yield from page.TABLE.paint(view, f"{page.TABLE.topic}: {view.place.name}")
    yield paint_grid(page.GRID, _by_year(cells).drop(columns="kind"))
    yield Stroke(page.FULL, href=links.file(view, "long/place/race.csv"))


def _counts_alone(run: Run) -> Iterator[Stroke]:
    view = run.view
    yield Stroke(answer.HEADLINE, children=page.headline(view, _counts(run), is_count=True))
    for caution in (answer.METHOD_NOTE, answer.PLACE_NOTE, answer.LIMITS):
        yield Stroke(caution, children="")
    around = {place.name: links.query(replace(view, place=place)) for place in _around(view)}
    yield Stroke(page.ELSEWHERE, children=page.elsewhere(view.place.name, around))


def paint(run: Run) -> Iterator[Stroke]:
    view, dataset = run.view, run.view.dataset
    if not page.has_race(dataset):
        return
    projected = is_projected(dataset, view.place)
    for part in (page.PROJECTED, page.QUESTION):
        yield Stroke(part, hidden=not projected)
    yield from _projection(run) if projected else _counts_alone(run)
    yield from page.COUNTS.paint(
        view, f"{page.COUNTS.topic}, {dataset.launch_year}: {view.place.name}"
    )
    yield paint_grid(page.COUNTS_GRID, _counts(run))


PAGE = Page("race", "Race", page.layout, paint, SHEETS)
