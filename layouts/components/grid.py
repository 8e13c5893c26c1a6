"""An engine table on screen, with the same rows and numbers as its CSV."""

import json
from collections.abc import Mapping
from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash import html

from layouts.painting import Stroke
from layouts.words import wording

HEADINGS = {
    "start": "People at start",
    "in_other_states": "In from other states",
    "out_other_states": "Out to other states",
    "net_within_state": "Net moves within state",
    "net_international": "Net from abroad",
    "end": "People at end",
    "natural_increase": "Births less deaths",
    "in_nearby": "In from nearby",
    "in_distant": "In from rest of US",
    "out_domestic": "Out within the US",
    "net_domestic": "Net within the US",
    "in_within_state": "In from rest of state",
    "out_within_state": "Out to rest of state",
    "immigration": "In from abroad",
    "emigration": "Out to abroad",
    "low_80": "Low, 80% range",
    "high_80": "High, 80% range",
}
ROW_HEIGHT = 34
HEADER_HEIGHT = 52
VISIBLE_ROWS = 10


def grid(grid_id: str) -> html.Div:
    """assets/paint.js shows a plain table here until it is in sight, to keep first loads small."""
    table = dag.AgGrid(
        id=grid_id,
        defaultColDef={"flex": 1, "wrapHeaderText": True, "resizable": False},
        dashGridOptions={
            "rowHeight": ROW_HEIGHT,
            "headerHeight": HEADER_HEIGHT,
            "animateRows": False,
            "enableCellTextSelection": True,
            "ensureDomOrder": True,
            "suppressMovableColumns": True,
            "suppressContentVisibilityAuto": True,
            "suppressColumnVirtualisation": True,
        },
    )
    lazy: dict[str, Any] = {"data-lazy": json.dumps(table.to_plotly_json())}
    holder = html.Div(id=f"{grid_id}-holder", **lazy)
    plain = html.Div(id=f"{grid_id}-plain", className="plain")
    hint = html.P("Swipe the table sideways for more columns.", className="note swipe")
    return html.Div([holder, plain, hint], className="grid")


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    shown = table.drop(columns=["place_id", "place", "start_year", "end_year"], errors="ignore")
    if "start_year" in table:
        shown.insert(0, "period", list(map(wording.period, table["start_year"], table["end_year"])))
    if "flow" in table:
        shown["flow"] = table["flow"].map(HEADINGS)
    return shown


def _decimals(values: "pd.Series[Any]") -> int:
    """As many as the column's longest figure has, so that its points line up."""
    known = values.dropna()
    return next((places for places in range(3) if (known.round(places) == known).all()), 3)


def _column(
    name: str, values: "pd.Series[Any]", headings: Mapping[str, str], decimals: int
) -> dict[str, Any]:
    words = name[:1].upper() + name[1:].replace("_", " ")
    column: dict[str, Any] = {"field": name, "headerName": headings.get(name, words)}
    if name in ("year", "period"):
        return column | {"pinned": "left", "width": 78, "flex": 0}
    if name == "method":
        return column | {"pinned": "left", "width": 182, "flex": 0, "tooltipField": name}
    if pd.api.types.is_numeric_dtype(values):
        # When the table changes, the new columns briefly meet the old rows.
        digits = max(decimals, _decimals(values)) if pd.api.types.is_float_dtype(values) else 0
        shown = f"params.value.toLocaleString('en-US', {{minimumFractionDigits: {digits}}})"
        formatter = {"function": f"params.value == null ? '' : {shown}"}
        column["context"] = {"minimumFractionDigits": digits}  # for the plain table
        return column | {"type": "rightAligned", "valueFormatter": formatter, "minWidth": 84}
    # Age groups would sort as text, with "5 to 9" after "45 to 49".
    width = 20 + 7 * max(map(len, values))
    return column | {"sortable": name != "age", "minWidth": min(width, 230), "tooltipField": name}


def paint_grid(
    grid_id: str, table: pd.DataFrame, headings: Mapping[str, str] = {}, *, decimals: int = 0
) -> Stroke:
    """`decimals` are the fewest that a column of fractions shows."""
    table, headings = _readable(table), {**HEADINGS, **headings}
    height = HEADER_HEIGHT + ROW_HEIGHT * min(len(table), VISIBLE_ROWS) + 4
    return Stroke(
        grid_id,
        columnDefs=[_column(name, table[name], headings, decimals) for name in table.columns],
        rowData=table.to_dict("records"),
        style={"height": height},
    )
