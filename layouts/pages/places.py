"""Places side by side, and the ranking of all towns."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import dcc, html

from layouts import ids
from layouts.components.answer import Answer
from layouts.components.card import Card
from layouts.components.fields import ages_field, dropdown, options, segments, year_field
from layouts.components.table import grid
from layouts.view import BASES, RANKINGS, View
from layouts.words import caveats
from projection_engine.dataset.ages import EVERYONE
from projection_engine.dataset.model import Dataset

ANSWER = Answer("places")
ADD, MATCHES = "add-place", "add-place-results"
CHOSEN = "compared-places"
STANDING = "ranking-standing"
TREND_NOTE = "The shaded years are projected. Any bands are 80% ranges; shares have none."

TREND = Card(
    "places-trend",
    "Places over time",
    "An index sets each place’s first year to 100, so that small and large places can be "
    "compared. A share is the chosen ages’ part of each place; for everyone, it is the place’s "
    "part of the whole.",
)
RANKING = Card(
    "ranking",
    "All places, ranked",
    "Type under a heading to filter: a number keeps places at or above it. Tied places share a "
    "rank. The download holds every place in this order, whatever the filter.",
)


def layout(dataset: Dataset) -> html.Div:
    """Return the Places page, as it is before its callbacks fill it in."""
    typed = dcc.Input(id=ADD, type="text", autoComplete="off", value="")
    search = html.Div(
        [
            html.Label([html.Span("Add a place to compare", className="field-label"), typed]),
            html.Div(id=MATCHES, className="search-results", role="status"),
        ],
        className="search",
    )
    question = html.Div([search, ages_field(dataset), year_field(dataset)], className="question")
    cards = [
        TREND.chart(
            segments("basis", "Compare by", BASES), more_help=caveats.what_is_known(dataset)
        ),
        RANKING.table(
            dropdown("rank", "Rank by", options(RANKINGS), kind=ids.RANKING), html.P(id=STANDING)
        ),
    ]
    top = html.Div([ANSWER.layout(), question, html.Div(id=CHOSEN)])
    return html.Div([top, html.Div(cards, className="cards")], className="report places")


def chip(label: str, query: str, *, removes: bool = False) -> dcc.Link:
    """Return a link that changes the compared places."""
    words: Any = [html.Span("Remove ", className="visually-hidden"), label] if removes else label
    css_class = "button remove" if removes else "button quiet"
    return dcc.Link(words, href=query, className=css_class, scrollToTop=False)


def ranking_grid(
    view: View, table: pd.DataFrame, ranked_by: str, decimals: Mapping[str, int]
) -> html.Div:
    """Return a grid that filters but does not sort, so that its order is always the CSV's."""
    launch, everyone = view.dataset.launch_year, view.ages == EVERYONE
    people = "People" if everyone else f"Aged {view.ages.label}"
    words = view.places.words
    headings = {
        "town": words.town.capitalize(),
        "county": words.county.capitalize(),
        "launch_population": f"{people} in {launch}",
        "population": f"{people} in {view.year}",
        "change_percent": "Change, %",
        "share_percent": f"Share of {words.state if everyone else words.town}, %",
    }
    shown = table.drop(columns=["place_id", "year", "age"]).rename(columns={"place": "town"})
    # On a phone only the first three columns show, so the one that ranks is among them.
    first = ["rank", "town", ranked_by]
    rest = [name for name in shown.columns if name not in (*first, "county")]
    # A grid keeps its columns' order and formats, so a new id replaces it when those change.
    name = "-".join(map(str, ["ranking-grid", ranked_by, *decimals.values()]))
    ranking = grid(shown[[*first, *rest, "county"]], headings, id=name)
    for column in ranking.columnDefs:
        column.update(_column(column["field"], decimals))
    ranking.style = {"height": 560}
    return html.Div(ranking, className="grid")


def _column(name: str, decimals: Mapping[str, int]) -> dict[str, Any]:
    """Return a ranking column's filter, width and format."""
    is_text = name in ("town", "county")
    column: dict[str, Any] = {
        "sortable": False,
        "filter": "agTextColumnFilter" if is_text else "agNumberColumnFilter",
        "floatingFilter": True,
        "suppressHeaderFilterButton": True,
        "minWidth": 130 if is_text else 110,
    }
    if not is_text:
        column["filterParams"] = {"defaultOption": "greaterThanOrEqual"}
    if name in decimals:
        column["valueFormatter"] = {
            "function": f"params.value == null ? '' : params.value.toFixed({decimals[name]})"
        }
    if name == "rank":
        column |= {"pinned": "left", "width": 62, "minWidth": 62, "flex": 0, "filter": False}
    if name == "town":
        column |= {"pinned": "left", "width": 140, "flex": 0}
    return column
