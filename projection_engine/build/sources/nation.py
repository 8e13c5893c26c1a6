"""Read the sources on the nation and the neighboring states."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Floats
from projection_engine.build.sources.folder import AGES, SEX_AND_AGE, STATE_FIPS, Sources, to_array

NATION_FIPS = 0
OLDEST_SINGLE_AGE = 99

BORDER_FIPS = (9, 33, 36, 44)  # Connecticut, New Hampshire, New York and Rhode Island
ESTIMATES = "nation/states_age_sex_1990_2020.csv.gz"
PROJECTIONS = "nation/weldon_cooper_states_2020_2050.csv"


def census_ages_2020(sources: Sources, state_fips: int) -> Floats:
    """Return the 2020 count by (sex, age), from the Weldon Cooper Center's file."""
    frame = sources.csv("nation/weldon_cooper_states_2020_2050.csv")
    rows = frame[(frame["year"] == 2020) & (frame["state_fips"] == state_fips)]
    return to_array(rows, "population", **SEX_AND_AGE)


def other_states_ages(sources: Sources, state_fips: int, year: int) -> Floats:
    """Return the estimated people of all other states, by (sex, age)."""
    frame = sources.csv("nation/states_age_sex_1990_2020.csv.gz")
    rows = frame[(frame["year"] == year) & ~frame["state_fips"].isin([state_fips, NATION_FIPS])]
    return to_array(rows, "population", **SEX_AND_AGE)


def cbo_population(sources: Sources, years: Sequence[int]) -> Floats:
    """Return the CBO's projected people by (year, sex, single year)."""
    frame = _cbo(sources, "population")
    return to_array(frame, "number_of_people", year=years, **_single_years())


def cbo_death_rates(sources: Sources, years: Sequence[int]) -> Floats:
    """Return the CBO's death rates by (year, sex, single year)."""
    frame = _cbo(sources, "mortality")
    return to_array(frame, "deaths_per_1000_people", year=years, **_single_years()) / 1000


def cbo_emigrants(sources: Sources, years: Sequence[int]) -> Floats:
    """Return the CBO's emigrants by (year, sex, single year)."""
    frame = _cbo(sources, "migration")
    rows = frame[frame["migration_flow"] == "emigration"]
    return to_array(rows, "number_of_people", year=years, **_single_years())


def cbo_birth_rates(sources: Sources, years: Sequence[int], ages: Sequence[int]) -> Floats:
    """Return the CBO's births per woman by (year, single year)."""
    frame = _cbo(sources, "fertility")
    rows = frame[frame["place_of_birth"] == "all"]
    return to_array(rows, "births_per_1000_females", year=years, age=ages) / 1000


def _cbo(sources: Sources, subject: str) -> pd.DataFrame:
    return sources.csv(f"nation/cbo_{subject}.csv.gz", na_values={"age": ["100+"]})


def _single_years() -> dict[str, Sequence[object]]:
    return {"sex": SEXES, "age": range(OLDEST_SINGLE_AGE + 1)}


def pools(sources: Sources, file: str, years: Sequence[int]) -> Floats:
    """Return people by (year, border states or the other states, sex, age)."""
    frame = sources.csv(file)
    rows = frame[~frame["state_fips"].isin([STATE_FIPS, NATION_FIPS])].copy()
    rows["border"] = rows["state_fips"].isin(BORDER_FIPS)
    return to_array(rows, "population", year=years, border=(True, False), **SEX_AND_AGE)


def share_of_arrivals(sources: Sources) -> Floats:
    """Return the share of arrivals from other states who come from the border states, by age."""
    flows = sources.csv("migration/acs_state_rates_by_age_2011_2015.csv")
    rows = flows[(flows["DESTINATION_FIPS"] == STATE_FIPS) & (flows["ORIGIN_FIPS"] != STATE_FIPS)]
    rows = rows.assign(band=rows["AGE_GROUP"].str.extract(r"(\d+)")[0].astype(int))
    by_band = rows.pivot_table("MIGRATION_RATE", "ORIGIN_FIPS", "band", fill_value=0)
    # A group takes the band that holds its oldest age: most movers of 15 to 19 are 18 or 19.
    band_of = np.searchsorted(by_band.columns, AGES.lower + AGES.width - 1, side="right") - 1

    states = sources.csv(ESTIMATES)
    origins = by_band.index.intersection(states["state_fips"].unique().tolist())
    people = to_array(
        states[states["year"] == 2013],
        "population",
        state_fips=origins.tolist(),
        age=AGES.lower.tolist(),
    )
    movers = by_band.loc[origins].to_numpy(dtype=np.float64)[:, band_of] * people
    share: Floats = movers[origins.isin(BORDER_FIPS)].sum(axis=0) / movers.sum(axis=0)
    return share
