"""What to ask the Bureau for."""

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
    year: int
    product: str
    table: str
    about: str
    variable: str  # the form of its variables' names
    lines: Collection[int]
    replaces: str = "population"

    @property
    def name(self) -> str:
        """As the manifest gives it."""
        return f"{self.year} {self.product.upper()} table {self.table}"

    @property
    def path(self) -> str:
        return f"{self.year}/dec/{self.product}"

    @property
    def variables(self) -> list[str]:
        """The total, and then its parts. With NAME, they must stay within the API's 50."""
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
    """The launch's census and those before it, as far as the dataset has a use for them."""
    censuses = range(dataset.launch_year, 0, -CENSUS_INTERVAL)
    return [
        table for table in _TABLES if table.year in censuses and table.replaces in dataset.grids
    ]


def boundary_path(state: str) -> str:
    return f"geo/tiger/GENZ{_BOUNDARY_YEAR}/shp/cb_{_BOUNDARY_YEAR}_{state}_cousub_500k.zip"
