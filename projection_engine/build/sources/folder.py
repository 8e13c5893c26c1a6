"""The folder of source files, and the order of the axes that readers give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Floats, Grouping
from projection_engine.build.sources import dates
from projection_engine.dataset.ages import AgeGroups
from projection_engine.errors import InputError

AGES = AgeGroups(width=5, open_age=85)
STATE_FIPS = 25
LATEST = 2025
SEX_AND_AGE: Mapping[str, Sequence[Any]] = {"sex": SEXES, "age": AGES.lower.tolist()}


@dataclass(frozen=True, eq=False)
class Sources:
    """The source files as they stood in the year `as_of`."""

    folder: Path
    as_of: int = LATEST
    _read: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)

    @cached_property
    def uncut(self) -> "Sources":
        """For an age schedule that only later years have. It may give a shape, never a level."""
        return Sources(self.folder)

    def has(self, name: str) -> bool:
        """Whether the file existed by `as_of`."""
        return dates.exists_by(name, self.as_of)

    def path(self, name: str) -> Path:
        dates.refuse_if_later(name, self.as_of)
        if not (self.folder / name).is_file():
            raise InputError(f"{self.folder} has no {name}. docs/data.md lists the source files.")
        return self.folder / name

    def csv(self, name: str, *columns: str, **options: Any) -> pd.DataFrame:
        """A file's table; with `columns`, just those."""
        path, key = self.path(name), f"{name} {options}"
        if key not in self._read:
            try:
                self._read[key] = dates.cut(name, pd.read_csv(path, **options), self.as_of)
            except (OSError, EOFError, ValueError, KeyError) as error:
                raise InputError(f"{name} cannot be read: {error}") from error
        if missing := [column for column in columns if column not in self._read[key]]:
            raise InputError(f"{name} lacks the column {missing[0]}.")
        frame = self._read[key][list(columns or self._read[key].columns)].copy()
        frame.attrs["file"] = name
        return frame

    @cached_property
    def towns(self) -> pd.DataFrame:
        return self.csv("towns/towns.csv", dtype={"all_geoids": str}).sort_values("town_id")

    @cached_property
    def county_fips(self) -> list[int]:
        return sorted(self.towns["county_fips"].unique().tolist())

    @cached_property
    def counties(self) -> Grouping:
        parent_of = np.searchsorted(self.county_fips, self.towns["county_fips"].to_numpy())
        return Grouping(parent_of, len(self.county_fips))

    def by_town(self, frame: pd.DataFrame, column: str, **axes: Sequence[Any]) -> Floats:
        return to_array(frame, column, town_id=self.towns["town_id"].tolist(), **axes)

    def by_county(self, frame: pd.DataFrame, column: str, **axes: Sequence[Any]) -> Floats:
        return to_array(frame, column, county_fips=self.county_fips, **axes)


def to_array(frame: pd.DataFrame, column: str, **axes: Sequence[Any]) -> Floats:
    """Sum a column into an array with these axes. Every cell must have a row."""
    file = frame.attrs.get("file", "A source file")
    if missing := [name for name in (column, *axes) if name not in frame]:
        raise InputError(f"{file} lacks the column {missing[0]}.")
    cells = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    numbers = pd.to_numeric(frame[column], errors="coerce")
    sums = numbers.groupby([frame[axis] for axis in axes]).sum(skipna=False)
    values = sums.reindex(cells if len(axes) > 1 else cells.get_level_values(0))
    if values.isna().any():
        cell = cells[int(values.isna().argmax())]
        key = ", ".join(f"{axis} {label}" for axis, label in zip(axes, cell, strict=True))
        raise InputError(f"{file} has no number for {column} at {key}.")
    return values.to_numpy(dtype=np.float64, copy=True).reshape(
        [len(axis) for axis in axes.values()]
    )


def in_groups(by_single_year: Floats) -> Floats:
    """Sum single years of age, on the last axis, into the age groups."""
    return np.add.reduceat(by_single_year, AGES.lower, axis=-1)
