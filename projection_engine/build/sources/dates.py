"""When each source is from. This is the one place that cuts the sources at a year."""

import re

import pandas as pd

from projection_engine.errors import InputError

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


def exists_by(name: str, as_of: int) -> bool:
    if name in _DATED_ROWS or name.startswith(_DATED_COLUMNS):
        return True
    return next(year for start, year in _DATED_FILES.items() if name.startswith(start)) <= as_of


def refuse_if_later(name: str, as_of: int) -> None:
    if not exists_by(name, as_of):
        raise InputError(f"{name} is later than {as_of}, so a dataset as of then cannot use it.")


def cut(name: str, frame: pd.DataFrame, as_of: int) -> pd.DataFrame:
    """The rows and columns that are dated `as_of` or earlier."""
    if name in _DATED_ROWS:
        dates = frame[_DATED_ROWS[name]]
        return frame[dates.isin([date for date in dates.unique() if _last_year(date) <= as_of])]
    if name.startswith(_DATED_COLUMNS):
        return frame[[column for column in frame.columns if _last_year(column) <= as_of]]
    return frame


def _last_year(label: object) -> int:
    return max(map(int, _YEAR.findall(str(label))), default=0)
