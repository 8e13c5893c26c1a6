"""Places side by side, and the ranking of all towns."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import dcc, html

from layouts import ids
from layouts.components import answer
from layouts.components.buttons import action_button
from layouts.components.card import Card
from layouts.components.fields import ages_field, field, segments, year_field
from layouts.components.grid import grid, paint_grid
from layouts.components.search import place_options
from layouts.painting import Stroke
from layouts.view import BASES, View
from layouts.words import caveats
from projection_engine.dataset.age_bands import EVERYONE
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place

ADD = "add-place"
CHOSEN = "compared-places"
SCENARIO = "places-scenario"
STANDING = "ranking-standing"
GRID = "ranking-grid"
_RANKED_BY = {"count": "population", "share": "share_percent", "index": "change_percent"}

TREND = Card(
    "places-trend",
    "Places over time",
    "An index sets each place’s first year to 100, so that small and large places can be "
    "compared. A share is the chosen ages’ part of each place; for everyone, it is the place’s "
    "part of the state.",
)
RANKING = Card(
    "ranking",
    "All towns, ranked",
    "Choose a heading to sort, and type under it to filter: a number keeps towns at or above "
    "it. Tied towns share a rank. The download holds every town, whatever the filter.",
)


def layout(dataset: Dataset) -> html.Div:
    menu = dcc.Dropdown(
        id=ids.form_field(ADD), options=place_options(dataset), placeholder="", clearable=False
    )
    choose = [field("Place to add", menu, name=ADD), action_button("Add", "compare_place")]
    show = [segments("basis", "Compare by", BASES), ages_field(dataset), year_field(dataset)]
    top = [
        answer.headline(),
        html.P(id=SCENARIO, className="difference"),
        html.Div([*choose, *show], className="compare-controls"),
        html.Div(id=CHOSEN),
        *answer.cautions(),
    ]
    cards = [
        TREND.chart(
            note="The shaded years are projected. Any bands are 80% ranges; shares have none. "
            + caveats.what_is_known(dataset)
        ),
        RANKING.frame(
            html.P(id=STANDING),
            grid(GRID),
            note="Small towns’ percentages rest on few people, and towns that are close in rank "
            "cannot be told apart.",
        ),
    ]
    return html.Div([html.Div(top), html.Div(cards, className="cards")], className="report compare")


def chosen(view: View, labels: Mapping[str, str]) -> list[Any]:
    def remove(place: Place) -> html.Button:
        name: dict[str, Any] = {"aria-label": f"Remove {labels[place.id]}"}
        return action_button(labels[place.id], "uncompare_place", place.id, **name)

    if not view.compared and view.larger_places:
        larger = " and ".join(labels[place.id] for place in reversed(view.larger_places))
        return [action_button(f"Compare with {larger}", "compare_larger")]
    if not view.compared:
        return [html.P("Add a place to compare.", className="note")]
    buttons = list(map(remove, view.compared))
    if view.place not in view.compared:
        label = f"Add {labels[view.place.id]}"
        buttons.append(
            action_button(label, "compare_place", view.place.id, className="button quiet")
        )
    return buttons


def paint_ranking(view: View, table: pd.DataFrame) -> Stroke:
    launch, everyone = view.dataset.launch_year, view.ages == EVERYONE
    people = "People" if everyone else f"Aged {view.ages.label}"
    headings = {
        "launch_population": f"{people} in {launch}",
        "population": f"{people} in {view.year}",
        "change_percent": "Change, %",
        "share_percent": "Share of state, %" if everyone else "Share of town, %",
    }
    shown = table.drop(columns=["year", "age"]).rename(columns={"place": "town"})
    # On a phone only the first three columns show, so the one that ranks is among them.
    first = ["rank", "town", _RANKED_BY[view.basis]]
    rest = [name for name in shown.columns if name not in (*first, "county")]
    stroke = paint_grid(GRID, shown[[*first, *rest, "county"]])
    for column in stroke.props["columnDefs"]:
        name = column["field"]
        is_text = name in ("town", "county")
        column |= {
            "headerName": view.places.worded(headings.get(name, column["headerName"])),
            "filter": "agTextColumnFilter" if is_text else "agNumberColumnFilter",
            "floatingFilter": True,
            "suppressHeaderFilterButton": True,
            "minWidth": 130 if is_text else 110,
        }
        if not is_text:
            column["filterParams"] = {"defaultOption": "greaterThanOrEqual"}
        if name.endswith("_percent"):
            digits = 3 if everyone and name == "share_percent" else 1
            column["valueFormatter"] = {
                "function": f"params.value == null ? '' : params.value.toFixed({digits})"
            }
        if name == "rank":
            column |= {"pinned": "left", "width": 62, "minWidth": 62, "flex": 0, "filter": False}
        if name == "town":
            column |= {"pinned": "left", "width": 140, "flex": 0}
    stroke.props["style"] = {"height": 560}
    return stroke
