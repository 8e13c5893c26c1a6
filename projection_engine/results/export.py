"""Tables as files."""

from itertools import takewhile

import pandas as pd
from pandas.api.types import is_numeric_dtype

from projection_engine.dataset.places import Place
from projection_engine.spreadsheets import TIME_COLUMNS

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    runs = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if runs else cell


def to_csv(frame: pd.DataFrame) -> str:
    safe = frame.copy()
    for column in frame:
        values = frame[column]
        if not is_numeric_dtype(values) and any(as_text(v) is not v for v in values.unique()):
            safe[column] = values.map(as_text)
    return safe.rename(columns=as_text).to_csv(index=False, lineterminator="\n")


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """Excel needs the byte-order mark to read UTF-8; plain ASCII is better off without."""
    text = to_csv(frame)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def wide(frame: pd.DataFrame) -> pd.DataFrame:
    """A long table with a column for each year or period, and its rows in their first order.

    The values are the numeric columns at its end. Several take a row each, named in `measure`.
    """
    time = [column for column in TIME_COLUMNS if column in frame]
    last = takewhile(lambda c: c not in time and is_numeric_dtype(frame[c]), frame.columns[::-1])
    values = list(last)[::-1]
    labels = [column for column in frame if column not in (*time, *values)]
    # "2020 to 2025", since a spreadsheet may read "2020-25" as a date.
    when = frame[time[0]].astype(str)
    if len(time) > 1:
        when += " to " + frame[time[1]].astype(str)
    cells = frame.assign(when=when).set_index([*labels, "when"])[values]
    stacked = pd.Series(cells.rename_axis(columns="measure").stack())
    rows = pd.MultiIndex.from_frame(stacked.index.to_frame().drop(columns="when")).unique()
    table = stacked.unstack("when").reindex(index=rows, columns=when.unique())
    table = table.rename_axis(columns=None).reset_index()
    return table if len(values) > 1 else table.drop(columns="measure")


def with_place(frame: pd.DataFrame, place: Place) -> pd.DataFrame:
    if "place_id" in frame:
        return frame
    return frame.assign(place_id=place.id, place=place.name)[["place_id", "place", *frame]]


def with_source(frame: pd.DataFrame, source: str) -> pd.DataFrame:
    """A last column whose first cell says what made the table, which so stays a rectangle."""
    return frame.assign(source=[source, *[""] * len(frame)][: len(frame)])
