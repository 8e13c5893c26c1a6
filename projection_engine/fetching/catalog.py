"""The census tables and boundary files that a fetch asks for."""

from collections.abc import Collection
from dataclasses import dataclass

from projection_engine.dataset.model import Dataset
from projection_engine.importing.publishers.census import (
    QUARTERS_BY_AGE,
    SEX_BY_AGE,
    TENURE_BY_AGE,
)
from projection_engine.methods.parts.cohort_change import CENSUS_INTERVAL

_BOUNDARY_YEAR = 2020


@dataclass(frozen=True, eq=False)
class CensusTable:
    """One table of one decennial census, and the dataset's table that it replaces."""

    year: int
    product: str
    table: str
    about: str
    variable: str  # a format string that turns a line number into a variable's name
    lines: Collection[int]
    replaces: str = "population"

    @property
    def name(self) -> str:
        """The table's name as a manifest cites it, such as "2020 DHC table P12"."""
        return f"{self.year} {self.product.upper()} table {self.table}"

    @property
    def path(self) -> str:
        return f"{self.year}/dec/{self.product}"

    @property
    def variables(self) -> list[str]:
        """The variables for the total and then its parts. The API allows 50, including NAME."""
        return [self.variable.format(line) for line in (1, *self.lines)]


_TABLES = (
    CensusTable(2020, "dhc", "P12", "age by sex", "P12_{:03}N", SEX_BY_AGE),
    CensusTable(2010, "sf1", "P12", "age by sex", "P012{:03}", SEX_BY_AGE),
    CensusTable(2000, "sf1", "P12", "age by sex", "P012{:03}", SEX_BY_AGE),
    CensusTable(
        2020, "dhc", "P18", "group quarters", "P18_{:03}N", QUARTERS_BY_AGE, "group_quarters"
    ),
    CensusTable(2020, "dhc", "H13", "households", "H13_{:03}N", TENURE_BY_AGE, "headship"),
)


def tables_for(dataset: Dataset) -> list[CensusTable]:
    """Return the tables that a dataset can use, from its launch year's census and earlier ones."""
    censuses = range(dataset.launch_year, 0, -CENSUS_INTERVAL)
    return [
        table for table in _TABLES if table.year in censuses and table.replaces in dataset.grids
    ]


def boundary_path(state: str) -> str:
    """Return the path of a state's town boundaries on the Bureau's file server."""
    return f"geo/tiger/GENZ{_BOUNDARY_YEAR}/shp/cb_{_BOUNDARY_YEAR}_{state}_cousub_500k.zip"
