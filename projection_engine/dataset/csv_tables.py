"""Read a dataset's CSV tables into arrays, and write them back."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Floats, Ints
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.model import Grid
from projection_engine.dataset.schema import TableSpec
from projection_engine.dataset.tables import TABLES
from projection_engine.errors import InputError, quoted

Axes = Mapping[str, Sequence[str]]

_FIRST_ROW_NUMBER = 2  # from a frame's position to the row number that a spreadsheet shows


def axis_labels(
    towns: pd.DataFrame, areas: pd.DataFrame, ages: AgeGroups, districts: pd.DataFrame | None = None
) -> Axes:
    """Return how each axis is written in a file, from the tables of places."""
    levels = {str(level): list(rows["slug"]) for level, rows in areas.groupby("level")}
    return {
        **levels,
        **({} if districts is None else {"district": list(districts["code"].unique())}),
        "town_id": list(towns["town_id"].astype(str)),
        "destination": levels["county"],
        "sex": SEXES,
        "age": [str(age) for age in ages.lower],
    }


def _labels(name: str, axes: Axes, years: Iterable[object]) -> Axes:
    """Return the labels along each axis of one table."""
    spec = TABLES[name]
    known = {**axes, **spec.labels, "year": [str(year) for year in years]}
    if missing := [axis for axis in spec.axes if axis not in known]:
        raise InputError(f"{name}.csv is by {missing[0]}, a level that this dataset lacks.")
    return {axis: known[axis] for axis in spec.axes}


def read_text_table(path: Path, columns: Iterable[str]) -> pd.DataFrame:
    """Read a CSV file that must have these columns, keeping every cell as text."""
    return _read_csv(path, columns, str)


def _read_csv(path: Path, columns: Iterable[str], types: Any) -> pd.DataFrame:
    try:
        frame = pd.read_csv(path, dtype=types, na_filter=False, low_memory=False)
    except FileNotFoundError as error:
        raise InputError(f"{path.name} is missing.") from error
    except (OSError, ValueError) as error:
        raise InputError(f"{path.name} cannot be read as UTF-8 CSV: {error}") from error
    if missing := [column for column in columns if column not in frame.columns]:
        raise InputError(f"{path.name} lacks the column {', '.join(missing)}.")
    return frame


def refuse_rows(file: str, bad: Iterable[bool], values: "pd.Series[str]", why: str) -> None:
    """Raise InputError for the first bad row, if there is one, and say how many more there are."""
    rows = np.flatnonzero(np.asarray(bad))
    if len(rows):
        more = f" ({len(rows) - 1} more rows like it)" if len(rows) > 1 else ""
        value = quoted(values.iloc[rows[0]])
        raise InputError(
            f"{file}, row {rows[0] + _FIRST_ROW_NUMBER}: {values.name} {value} {why}{more}."
        )


def read_grid(folder: Path, name: str, axes: Axes) -> Grid:
    """Read a numeric table, and check its rows and values against its TableSpec."""
    spec, file = TABLES[name], f"{name}.csv"
    # pandas parses the numbers itself. A column stays as text only if it holds a bad one.
    frame = _read_csv(folder / file, [*spec.axes, *spec.columns], dict.fromkeys(spec.axes, object))
    if frame.empty:
        raise InputError(f"{file} has no rows.")
    years: list[str] = []
    if "year" in spec.axes:
        years = sorted(year for year in frame["year"].unique() if re.fullmatch("[0-9]{4}", year))
        refuse_rows(file, ~frame["year"].isin(years), frame["year"], "is not a year")
    labels = _labels(name, axes, years)
    order = np.argsort(_cells(file, frame, labels))
    shape = [len(axis) for axis in labels.values()]
    columns = {c: _numbers(file, frame[c], spec)[order].reshape(shape) for c in spec.columns}
    for values in columns.values():
        values.setflags(write=False)
    return Grid(name, columns, tuple(map(int, years)))


def _cells(file: str, frame: pd.DataFrame, labels: Axes) -> Ints:
    """Return each row's position in the flattened array. Refuse a missing or repeated row."""
    positions = []
    for axis, names in labels.items():
        position = {name: at for at, name in enumerate(names)}
        codes, given = pd.factorize(frame[axis].to_numpy())
        positions.append(np.array([position.get(label, -1) for label in given])[codes])
        refuse_rows(file, positions[-1] < 0, frame[axis], "is not in this dataset")
    shape = [len(names) for names in labels.values()]
    cells = np.ravel_multi_index(positions, shape)
    times = np.bincount(cells, minlength=int(np.prod(shape)))
    if (times != 1).any():
        cell = int(np.argmax(times != 1))
        indices = zip(labels.items(), np.unravel_index(cell, shape), strict=True)
        key = ", ".join(f"{axis} {names[int(i)]}" for (axis, names), i in indices)
        rows = " and ".join(str(row + _FIRST_ROW_NUMBER) for row in np.flatnonzero(cells == cell))
        raise InputError(
            f"{file}, rows {rows}: each gives {key}." if rows else f"{file} has no row for {key}."
        )
    return cells


def _numbers(file: str, text: "pd.Series[str]", spec: TableSpec) -> Floats:
    """Convert a column to numbers, and refuse any that is outside its limits."""
    low, high = spec.columns[str(text.name)]
    numbers = text if text.dtype.kind in "if" else pd.to_numeric(text.astype(str), errors="coerce")
    values = numbers.to_numpy(dtype=np.float64)
    refuse_rows(file, np.isnan(values), text, "is not a number")
    refuse_rows(file, values < low, text, f"is below {low:g}")
    refuse_rows(file, values > high, text, f"is above {high:g}")
    if spec.whole:
        refuse_rows(file, values % 1 != 0, text, "is not a whole number")
    return values


def grid_text(grid: Grid, axes: Axes) -> str:
    """Return a numeric table as CSV text, with a row for each cell."""
    spec = TABLES[grid.name]
    labels = [list(axis) for axis in _labels(grid.name, axes, grid.years).values()]
    # No rate is accurate to six digits, and rounding makes a rebuild give the same bytes.
    form = ".0f" if spec.whole else ".6g"
    numbers = [[format(n, form) for n in grid[column].ravel().tolist()] for column in spec.columns]
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow([*spec.axes, *spec.columns])
    writer.writerows((*key, *row) for key, *row in zip(product(*labels), *numbers, strict=True))
    return file.getvalue()
