"""Write tables as CSV, in long or wide form."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator
from itertools import takewhile

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from projection_engine.dataset.places import Place
from projection_engine.population.long_form import LongTable
from projection_engine.spreadsheets import TIME_COLUMNS

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    runs = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if runs else cell


def to_csv(frame: pd.DataFrame) -> str:
    """Return a data frame as CSV, with no text that a spreadsheet would run as a formula."""
    safe = frame.copy()
    for column in frame:
        values = frame[column]
        if not is_numeric_dtype(values) and any(as_text(v) is not v for v in values.unique()):
            safe[column] = values.map(as_text)
    return safe.rename(columns=as_text).to_csv(index=False, lineterminator="\n")


def csv_chunks(table: LongTable | pd.DataFrame, source: str | None = None) -> Iterator[str]:
    """Yield a table's CSV a place at a time. With `source`, add the column of `with_source`."""
    if isinstance(table, pd.DataFrame):
        yield to_csv(table if source is None else with_source(table, source))
        return
    places, labels = table.place_labels(), table.row_labels()
    last = [] if source is None else ["source"]
    yield _line([*places, *labels, *table.values, *last]) + "\n"

    # Every place has the same rows, so they are written once, with gaps for its numbers.
    gaps = ",%d" * len(table.values) + "," * len(last) + "\n"
    rows = [_line(["", *row]) if row else "" for row in labels.to_numpy(dtype=object).tolist()]
    rows = [row.replace("%", "%%") + gaps for row in rows]
    kept = labels.index.to_numpy()
    for at, place in enumerate(places.to_numpy().tolist()):
        start = _line(place).replace("%", "%%")
        own = rows
        if source and at == 0:
            own = [f"{rows[0][:-1]}{_line([source]).replace('%', '%%')}\n", *rows[1:]]
        numbers = np.stack([array[at].ravel()[kept] for array in table.values.values()], axis=-1)
        yield (start + start.join(own)) % tuple(numbers.ravel().tolist())


def csv_bytes(table: LongTable | pd.DataFrame) -> Iterator[bytes]:
    """Encode `csv_chunks`. Excel needs a byte-order mark for UTF-8; ASCII is better off without."""
    if isinstance(table, LongTable):
        labels = to_csv(table.place_labels()) + to_csv(table.row_labels())
        chunks, is_ascii = csv_chunks(table), labels.isascii()
    else:
        text = to_csv(table)
        chunks, is_ascii = iter([text]), text.isascii()
    return codecs.iterencode(chunks, "ascii" if is_ascii else "utf-8-sig")


def _line(cells: Iterable[object]) -> str:
    """Return one row of CSV, without its line ending."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(as_text, cells))
    return text.getvalue()[:-1]


def wide(frame: pd.DataFrame) -> pd.DataFrame:
    """Pivot a long table to a column for each year or period, keeping the order of its rows.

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
    """Add `place_id` and `place` as the first columns, unless the table has them."""
    if "place_id" in frame:
        return frame
    return frame.assign(place_id=place.id, place=place.name)[["place_id", "place", *frame]]


def with_source(frame: pd.DataFrame, source: str) -> pd.DataFrame:
    """Add a last column whose first cell names the source, so the file stays rectangular."""
    return frame.assign(source=[source, *[""] * len(frame)][: len(frame)])
