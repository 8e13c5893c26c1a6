"""Tables on screen: an engine table with the same numbers as its CSV, and a dataset's sources."""

from collections.abc import Iterable, Mapping
from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash import html

from layouts.components.card import aria
from layouts.words import wording
from layouts.words.table_names import plain_name
from projection_engine.dataset.model import Dataset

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
_MAX_PLAIN_CELLS = 400


def data_table(
    table: pd.DataFrame, label: str, headings: Mapping[str, str] = {}, *, decimals: int = 0
) -> html.Div:
    """Return a plain table, or a scrolling grid if it is large.

    `label` names it for screen readers. `decimals` are the fewest that fractions show.
    """
    table, headings = _readable(table), {**HEADINGS, **headings}
    if table.size > _MAX_PLAIN_CELLS:
        return html.Div(grid(table, headings, decimals=decimals), className="grid")
    columns = [_column(name, table[name], headings, decimals) for name in table.columns]
    css_classes = [column.get("type", "") for column in columns]
    header = [html.Th(c["headerName"], className=c.get("type", ""), scope="col") for c in columns]
    texts = [_texts(table[name], decimals) for name in table.columns]
    rows = [
        html.Tr(
            [
                html.Td(text, className=css_class)
                for text, css_class in zip(row, css_classes, strict=True)
            ]
        )
        for row in zip(*texts, strict=True)
    ]
    plain = html.Table([html.Thead(html.Tr(header)), html.Tbody(rows)])
    return html.Div(plain, className="plain", role="region", tabIndex=0, **aria(label=label))


def grid(
    table: pd.DataFrame, headings: Mapping[str, str] = {}, *, decimals: int = 0, **props: Any
) -> dag.AgGrid:
    """Return a table as a scrolling grid."""
    height = HEADER_HEIGHT + ROW_HEIGHT * min(len(table), VISIBLE_ROWS) + 4
    return dag.AgGrid(
        columnDefs=[_column(name, table[name], headings, decimals) for name in table.columns],
        rowData=table.to_dict("records"),
        style={"height": height},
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
        **props,
    )


def _texts(values: "pd.Series[Any]", decimals: int) -> list[str]:
    """Format a column's values for a plain table."""
    is_amount = pd.api.types.is_numeric_dtype(values) and values.name != "year"
    pattern = f"z,.{_digits(values, decimals)}f" if is_amount else ""
    return ["" if pd.isna(value) else format(value, pattern) for value in values]


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns that name the place, and put periods and flows in words."""
    shown = table.drop(columns=["place_id", "place", "start_year", "end_year"], errors="ignore")
    if "start_year" in table:
        shown.insert(0, "period", list(map(wording.period, table["start_year"], table["end_year"])))
    if "flow" in table:
        shown["flow"] = table["flow"].map(HEADINGS)
    return shown


def _digits(values: "pd.Series[Any]", fewest: int) -> int:
    """Return as many decimals as the column's longest figure has, so that its points line up."""
    if not pd.api.types.is_float_dtype(values):
        return 0
    known = values.dropna()
    return max(next((n for n in range(3) if (known.round(n) == known).all()), 3), fewest)


def _column(
    name: str, values: "pd.Series[Any]", headings: Mapping[str, str], decimals: int
) -> dict[str, Any]:
    """Return a column's definition for the grid."""
    words = name[:1].upper() + name[1:].replace("_", " ")
    column: dict[str, Any] = {"field": name, "headerName": headings.get(name, words)}
    if name in ("year", "period"):
        return column | {"pinned": "left", "width": 78, "flex": 0}
    if name == "method":
        return column | {"pinned": "left", "width": 182, "flex": 0, "tooltipField": name}
    if pd.api.types.is_numeric_dtype(values):
        # When the table changes, the new columns briefly meet the old rows.
        digits = _digits(values, decimals)
        shown = f"params.value.toLocaleString('en-US', {{minimumFractionDigits: {digits}}})"
        formatter = {"function": f"params.value == null ? '' : {shown}"}
        return column | {"type": "rightAligned", "valueFormatter": formatter, "minWidth": 84}
    # Age groups would sort as text, with "5 to 9" after "45 to 49".
    width = 20 + 7 * max(len(str(value)) for value in values)
    return column | {"sortable": name != "age", "minWidth": min(width, 230), "tooltipField": name}


def source_table(dataset: Dataset, names: Iterable[str]) -> html.Table:
    """Return the kind, years and source of each of the named tables."""
    headings = html.Tr([html.Th(text) for text in ("Table", "Kind", "Years", "Source")])
    rows = []
    for name in names:
        table = dataset.tables[name]
        label = html.Th(plain_name(name, dataset), scope="row")
        rows.append(html.Tr([label, *map(html.Td, (table.kind, table.years, table.source))]))
    return html.Table([html.Thead(headings), html.Tbody(rows)])
