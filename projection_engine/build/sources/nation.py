"""The states' ages and the national projections."""

from collections.abc import Sequence

import pandas as pd

from projection_engine.arrays import SEXES, Floats
from projection_engine.build.sources.folder import SEX_AND_AGE, Sources, to_array

NATION_FIPS = 0
OLDEST_SINGLE_AGE = 99


def census_ages_2020(sources: Sources, state_fips: int) -> Floats:
    """The 2020 rows of the Weldon Cooper file, which sum to the count."""
    frame = sources.csv("nation/weldon_cooper_states_2020_2050.csv")
    rows = frame[(frame["year"] == 2020) & (frame["state_fips"] == state_fips)]
    return to_array(rows, "population", **SEX_AND_AGE)


def other_states_ages(sources: Sources, state_fips: int, year: int) -> Floats:
    frame = sources.csv("nation/states_age_sex_1990_2020.csv.gz")
    rows = frame[(frame["year"] == year) & ~frame["state_fips"].isin([state_fips, NATION_FIPS])]
    return to_array(rows, "population", **SEX_AND_AGE)


def cbo_population(sources: Sources, years: Sequence[int]) -> Floats:
    """(year, sex, single year), as are the next two."""
    frame = _cbo(sources, "population")
    return to_array(frame, "number_of_people", year=years, **_single_years())


def cbo_death_rates(sources: Sources, years: Sequence[int]) -> Floats:
    frame = _cbo(sources, "mortality")
    return to_array(frame, "deaths_per_1000_people", year=years, **_single_years()) / 1000


def cbo_emigrants(sources: Sources, years: Sequence[int]) -> Floats:
    frame = _cbo(sources, "migration")
    rows = frame[frame["migration_flow"] == "emigration"]
    return to_array(rows, "number_of_people", year=years, **_single_years())


def cbo_birth_rates(sources: Sources, years: Sequence[int], ages: Sequence[int]) -> Floats:
    """(year, single year)"""
    frame = _cbo(sources, "fertility")
    rows = frame[frame["place_of_birth"] == "all"]
    return to_array(rows, "births_per_1000_females", year=years, age=ages) / 1000


def _cbo(sources: Sources, subject: str) -> pd.DataFrame:
    return sources.csv(f"nation/cbo_{subject}.csv.gz", na_values={"age": ["100+"]})


def _single_years() -> dict[str, Sequence[object]]:
    return {"sex": SEXES, "age": range(OLDEST_SINGLE_AGE + 1)}
