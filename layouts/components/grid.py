"""An engine table on screen, with the same rows and numbers as its CSV."""

import json
from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash import html

from layouts.painting import Stroke

HEADINGS = {
    "start_year": "From",
    "end_year": "To",
    "start": "People at start",
    "in_other_states": "In from other states",
    "out_other_states": "Out to other states",
    "net_within_state": "Net moves within state",
    "net_international": "Net from abroad",
    "end": "People at end",
}
ROW_HEIGHT = 34
HEADER_HEIGHT = 52
VISIBLE_ROWS = 10


def grid(grid_id: str) -> html.Div:
    """A holder that assets/paint.js fills once it is in sight, to keep the first load small."""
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
    return html.Div("Loading the table…", id=f"{grid_id}-holder", className="grid", **lazy)


def _column(name: str, values: "pd.Series[Any]") -> dict[str, Any]:
    column = {"field": name, "headerName": HEADINGS.get(name, name.capitalize())}
    if name.endswith("year"):
        return column | {"minWidth": 72, "maxWidth": 90}
    if pd.api.types.is_numeric_dtype(values):
        formatter = {"function": "params.value.toLocaleString('en-US')"}
        return column | {"type": "rightAligned", "valueFormatter": formatter, "minWidth": 104}
    # Age groups would sort as text, with "5 to 9" after "45 to 49".
    return column | {"sortable": name != "age", "minWidth": 150 if name == "flow" else 104}


def paint_grid(grid_id: str, table: pd.DataFrame) -> Stroke:
    height = HEADER_HEIGHT + ROW_HEIGHT * min(len(table), VISIBLE_ROWS) + 4
    return Stroke(
        grid_id,
        columnDefs=[_column(name, table[name]) for name in table.columns],
        rowData=table.to_dict("records"),
        style={"height": height},
    )
