"""Replace some rows of a dataset's table, and record where the table now comes from."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.dataset.places import Place
from projection_engine.importing.report import some

Mask = NDArray[np.bool_]
Entry = tuple[Grid, TableInfo]  # a table, with its source

MAX_SOURCE_LENGTH = 600


def source_of(tables: Iterable[str], *, counted: bool = False) -> str:
    """Return a source line that names the files of these tables."""
    files = some(list(dict.fromkeys(name.partition(", sheet ")[0] for name in tables)))
    return f"US Census Bureau, decennial census ({files})" if counted else f"Imported from {files}"


def towns_of(places: Iterable[Place], dataset: Dataset) -> Mask:
    """Return whether each of the dataset's towns is in any of these places."""
    inside = np.zeros(len(dataset.launch), dtype=bool)
    for place in places:
        inside[place.towns] = True
    return inside


def differing(new: Floats, old: Floats) -> Mask:
    """Return whether each row differs, beyond the six digits that a file stores."""
    same = np.isclose(new, old, rtol=2e-6, atol=0).reshape(len(new), -1)
    return ~np.asarray(same.all(axis=1))


def table_info(
    dataset: Dataset, name: str, rows: Mask, source: str, years: str, kind: str = "estimate"
) -> TableInfo:
    """Return a table's source, years and kind once these rows are replaced.

    A table is a count only if all of it is.
    """
    old = dataset.tables.get(name)
    if old is None or rows.all():
        return TableInfo(source, years, kind)
    both = f"{source}, for {rows.sum():,} of {len(rows):,} places. The others: {old.source}"
    whole_span = f"{min(old.years[:4], years[:4])}-{max(old.years[-4:], years[-4:])}"
    span = years if years == old.years else whole_span
    return TableInfo(both[:MAX_SOURCE_LENGTH], span, kind if kind == old.kind else "estimate")


def with_columns(
    dataset: Dataset,
    name: str,
    columns: Mapping[str, Floats],
    source: str,
    years: str | None = None,
    given: Mask | None = None,
) -> Dataset:
    """Return the dataset with these columns in a table by place, if any row differs.

    The source is credited for the rows in `given`, or by default for those that differ.
    """
    old = dataset.grids.get(name)
    rows = np.ones(len(next(iter(columns.values()))), dtype=bool)
    if old:
        rows = np.any([differing(values, old[c]) for c, values in columns.items()], axis=0)
    if not rows.any():
        return dataset
    grid = Grid(name, {**(old.columns if old else {}), **columns})
    years = years or (dataset.tables[name].years if old else str(dataset.launch_year))
    return dataset.with_tables(
        [(grid, table_info(dataset, name, rows if given is None else given, source, years))]
    )
