"""What the cards' Download menus share: the download itself, and the dialog for a chart's table."""

from typing import Any

import pandas as pd
from dash import dcc, html

from layouts.components.card import aria
from layouts.components.table import data_table

FILE_REQUEST = "file-request"
DOWNLOAD = "download"
LARGE_FILE = "large-file"  # where to fetch a file that is too large for a callback
BUSY = "download-busy"
ERROR = "download-error"
TABLE_REQUEST = "table-request"
DIALOG = "chart-table"
DIALOG_TITLE = "chart-table-title"
DIALOG_BODY = "chart-table-body"
CLOSE = "chart-table-close"


def shared_parts() -> list[Any]:
    """Return the stores, the download and the dialog that every page uses."""
    heading = [
        html.H2("Table", id=DIALOG_TITLE),
        html.Button("Close", id=CLOSE, type="button", className="button"),
    ]
    return [
        *(dcc.Store(id=name) for name in (FILE_REQUEST, LARGE_FILE, TABLE_REQUEST, ERROR)),
        dcc.Download(id=DOWNLOAD),
        html.Div(id=BUSY, className="toast", role="status"),
        html.Dialog(
            [html.Div(heading, className="dialog-heading"), html.Div(id=DIALOG_BODY)],
            id=DIALOG,
            className="chart-table",
            **aria(labelledby=DIALOG_TITLE),
        ),
    ]


def chart_table(frame: pd.DataFrame, source: str) -> list[Any]:
    """Return the dialog's table of a chart's numbers, and its source line."""
    frame = frame.rename(columns=str)
    if "place" in frame and frame["place"].nunique() > 1:
        # `data_table` leaves out a column named "place", since most tables are of one.
        frame = frame.rename(columns={"place": "place_name"})
    table = data_table(frame, "The chart’s numbers", {"place_name": "Place"})
    return [table, html.P(source, className="note")]
