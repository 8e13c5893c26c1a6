"""Requests for tables, and the conversion of labeled arrays to long-form rows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from projection_engine.arrays import Ints
from projection_engine.dataset.ages import AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.errors import InputError

Axis = Mapping[str, Sequence[Any]]  # the columns that label one axis of an array


@dataclass(frozen=True)
class Request:
    """The places, years and age bands that a table is asked for. None means the default."""

    places: Sequence[Place]
    years: Sequence[int] | None
    ages: Sequence[AgeBand] | None

    def interpolation_note(self, dataset: Dataset) -> str:
        """Return a sentence that names the interpolated years and ages, or "" if there are none."""
        years = [str(year) for year in self.years or () if year not in dataset.years]
        bands = [band.label for band in self.ages or () if band.splits_a_group(dataset.ages)]
        parts = [
            f"{what} {', '.join(labels)}"
            for what, labels in (("years", years), ("ages", bands))
            if labels
        ]
        return (
            f"Interpolated from {dataset.step}-year figures: {'; '.join(parts)}." if parts else ""
        )

    def refuse_ages(self, table: str) -> None:
        """Raise InputError if age bands were given for a table that takes none."""
        if self.ages:
            raise InputError(f"The {table} table takes no age bands. Leave out the ages.")


def sum_by_place(by_town: Ints, places: Sequence[Place]) -> Ints:
    """Sum (year or period, town, ...) into (place, year or period, ...)."""
    if all(len(place.towns) == 1 for place in places):
        return np.moveaxis(by_town[:, [place.towns[0] for place in places]], 1, 0)
    return np.stack([by_town[:, place.towns].sum(axis=1) for place in places])


@dataclass(frozen=True, eq=False)
class LongTable:
    """A row for each cell of arrays whose axes are the places, the time and then any others.

    The labels are not repeated until rows are asked for, so millions of rows take little memory.
    """

    places: Sequence[Place]
    axes: Sequence[Axis]
    values: Mapping[str, Ints]
    # Takes the label columns, and marks the rows to leave out for every place.
    omit: Callable[[pd.DataFrame], "pd.Series[bool]"] | None = None

    def place_labels(self) -> pd.DataFrame:
        """Return the `place_id` and `place` columns, with one row for each place."""
        ids, names = [p.id for p in self.places], [p.name for p in self.places]
        return pd.DataFrame({"place_id": ids, "place": names})

    def row_labels(self) -> pd.DataFrame:
        """Return the labels of one place's rows, indexed by their positions in its cells."""
        columns = self._labels(self.axes)
        labels = pd.DataFrame(columns, index=None if columns else [0])
        return labels[~self.omit(labels)] if self.omit else labels

    def frame(self) -> pd.DataFrame:
        """Return every row as a data frame."""
        names: Axis = {
            "place_id": [place.id for place in self.places],
            "place": [place.name for place in self.places],
        }
        values = {column: array.ravel() for column, array in self.values.items()}
        frame = pd.DataFrame({**self._labels([names, *self.axes]), **values})
        return frame[~self.omit(frame)].reset_index(drop=True) if self.omit else frame

    def wide(self) -> "LongTable":
        """Give each year or period a column. Several values take a row each, named in `measure`."""
        time, *axes = self.axes
        # "2020 to 2025", since a spreadsheet may read "2020-25" as a date.
        headings = [" to ".join(map(str, ends)) for ends in zip(*time.values(), strict=True)]
        if len(self.values) > 1:
            axes.append({"measure": list(self.values)})
        values = {
            heading: np.stack([array[:, at] for array in self.values.values()], axis=-1)
            for at, heading in enumerate(headings)
        }
        return LongTable(self.places, axes, values, self.omit)

    @staticmethod
    def _labels(axes: Sequence[Axis]) -> dict[str, Any]:
        """Return label columns with a row for each combination of the axes' entries."""
        axes = [axis for axis in axes if axis]
        if not axes:
            return {}
        shape = [len(next(iter(axis.values()))) for axis in axes]
        positions = np.indices(shape).reshape(len(shape), -1)
        return {
            column: pd.Index(list(entries)).array.take(position)
            for axis, position in zip(axes, positions, strict=True)
            for column, entries in axis.items()
        }


def long_table(
    places: Sequence[Place], axes: Sequence[Axis], values: Mapping[str, Ints]
) -> pd.DataFrame:
    """Return a data frame with a row for each cell. The arrays' axes are places, then `axes`."""
    return LongTable(places, axes, values).frame()
