"""Read the folder of source files, as it stood in any year."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Floats, Grouping
from projection_engine.dataset.ages import AgeGroups
from projection_engine.errors import InputError
from projection_engine.files import REPORTS

# Files with a date in each row, and the column that holds it.
_DATED_ROWS = {
    "acs/massachusetts_tables.csv": "year",
    "counties/age_sex_1990_2020.csv": "year",
    "counties/age_sex_single_year_2020_2024.csv": "date",
    "counties/race_totals_1990_2020.csv": "year",
    "migration/us_movers_single_year.csv": "year",
    "nation/northeast_single_year_2020_2024.csv.gz": "date",
    "nation/states_age_sex_1990_2020.csv.gz": "year",
    "nation/us_counties_age_sex.csv.gz": "year",
    "schools/enrollment_1993_2025.csv": "fall",
    "towns/acs_age_race_shares.csv": "Five_Year_Range",
    "towns/building_permits_1980_2025.csv": "year",
    "vital/births_town_2005_2023.csv": "year",
}
# Files with a year in their column names.
_DATED_COLUMNS = (
    "counties/components_",
    "counties/intercensal_totals_2010_2020.csv",
    "towns/census_totals.csv",
    "towns/estimates_2010_2019.csv",
)
# Files that are of one date, by the start of their names.
_DATED_FILES = {
    "counties/race_age_sex_2010_2015.csv": 2015,
    "households/acs_": 2024,
    "households/development_pipeline_2023.csv": 2023,
    "households/pums_2015_2019_roles.csv": 2019,
    "households/residents_per_home_2017_2021.csv": 2021,
    "households/towns_2010.csv": 2010,
    "labor/": 2025,
    "migration/acs_state_rates_by_age_2011_2015.csv": 2015,
    "migration/acs_town_movers.csv": 2024,
    "migration/irs_flows_2017_2018.xls": 2018,
    "nation/cbo_": 2025,
    "nation/census_projections_2023.csv.gz": 2023,
    "nation/weldon_cooper_states_2020_2050.csv": 2024,
    "policy/": 2025,
    "published/town_projections_2014.csv": 2014,
    "schools/town_": 2019,
    "towns/acs_age_sex_2020_2024.csv": 2024,
    "towns/acs_shares_2019_2023.csv": 2023,
    "towns/age_2000.csv": 2000,
    "towns/age_sex_2010": 2010,
    "towns/estimates_2025.csv": 2025,
    "towns/race_2010.csv": 2010,
    "towns/race_and_adults_2020.csv": 2020,
    "towns/towns.csv": 0,  # names, memberships and areas
    "vital/": 2024,
}
_YEAR = re.compile(r"(?:19|20)\d\d")

AGES = AgeGroups(width=5, open_age=85)
STATE_FIPS = 25
LATEST = 2025
SEX_AND_AGE: Mapping[str, Sequence[Any]] = {"sex": SEXES, "age": AGES.lower.tolist()}


def exists_by(name: str, as_of: int) -> bool:
    """Return whether any of a source file is dated `as_of` or earlier."""
    if name in _DATED_ROWS or name.startswith(_DATED_COLUMNS):
        return True
    return next(year for start, year in _DATED_FILES.items() if name.startswith(start)) <= as_of


def refuse_if_later(name: str, as_of: int) -> None:
    if not exists_by(name, as_of):
        raise InputError(f"{name} is later than {as_of}, so a dataset as of then cannot use it.")


def cut(name: str, frame: pd.DataFrame, as_of: int) -> pd.DataFrame:
    """Return the rows and columns that are dated `as_of` or earlier."""
    if name in _DATED_ROWS:
        dates = frame[_DATED_ROWS[name]]
        return frame[dates.isin([date for date in dates.unique() if _last_year(date) <= as_of])]
    if name.startswith(_DATED_COLUMNS):
        return frame[[column for column in frame.columns if _last_year(column) <= as_of]]
    return frame


def _last_year(label: object) -> int:
    return max(map(int, _YEAR.findall(str(label))), default=0)


@dataclass(frozen=True, eq=False)
class Sources:
    """The source files as they stood in the year `as_of`."""

    folder: Path
    as_of: int = LATEST
    _read: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)

    @cached_property
    def uncut(self) -> "Sources":
        """Return the sources with no cutoff, for an age schedule that only later years have.

        It may give a shape, never a level.
        """
        return Sources(self.folder)

    def has(self, name: str) -> bool:
        """Return whether the file existed by `as_of`."""
        return exists_by(name, self.as_of)

    def path(self, name: str) -> Path:
        refuse_if_later(name, self.as_of)
        if not (self.folder / name).is_file():
            raise InputError(f"{self.folder} has no {name}. docs/data.md lists the source files.")
        return self.folder / name

    def csv(self, name: str, *columns: str, **options: Any) -> pd.DataFrame:
        """Read a file's table, or just these columns of it."""
        path, key = self.path(name), f"{name} {options}"
        if key not in self._read:
            try:
                self._read[key] = cut(name, pd.read_csv(path, **options), self.as_of)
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


def quoted_from(report: str) -> dict[str, Any]:
    """Return the figures that we quote from a published report."""
    figures: dict[str, Any] = json.loads((REPORTS / f"{report}.json").read_bytes())
    return figures
