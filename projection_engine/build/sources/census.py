"""Read census counts and the Census Bureau's estimates, for towns and counties."""

from collections.abc import Iterable, Sequence

import numpy as np

from projection_engine.arrays import SEXES, Floats
from projection_engine.build.sources.folder import AGES, SEX_AND_AGE, STATE_FIPS, Sources, to_array
from projection_engine.dataset.ages import ADULT_AGE

_FIRST_CENSUS = 1960
# The last year in the file of components that starts from each census.
_LAST_ESTIMATE = {2000: 2009, 2010: 2020, 2020: 2025}

_SURVEY_YEARS = [2018]  # the only year with both tables


def census_years(launch_year: int) -> tuple[int, ...]:
    return tuple(range(_FIRST_CENSUS, launch_year + 1, 10))


def town_totals(sources: Sources, years: Iterable[int]) -> Floats:
    """Return the counted population by (census, town)."""
    frame = sources.csv("towns/census_totals.csv")
    return np.stack([sources.by_town(frame, f"pop_{year}") for year in years])


def town_ages_2010(sources: Sources) -> Floats:
    """Return the 2010 count by (town, sex, age)."""
    return sources.by_town(sources.csv("towns/age_sex_2010.csv"), "population", **SEX_AND_AGE)


def town_children_2010(sources: Sources) -> Floats:
    """Return the 2010 count by (town, sex, single year under 20)."""
    frame = sources.csv("towns/age_sex_2010_under_20.csv")
    return sources.by_town(frame, "population", sex=SEXES, age=range(20))


def town_counts_2020(sources: Sources, column: str) -> Floats:
    return sources.by_town(sources.csv("towns/race_and_adults_2020.csv"), column)


def town_children(sources: Sources, year: int) -> Floats:
    """Return each town's counted people under 18."""
    if year == 2010:
        return town_children_2010(sources)[..., :ADULT_AGE].sum(axis=(1, 2))
    return town_counts_2020(sources, "pop") - town_counts_2020(sources, "vap")


def town_households_2010(sources: Sources, column: str) -> Floats:
    return sources.by_town(sources.csv("households/towns_2010.csv"), column)


def county_single_years(sources: Sources, date: str) -> Floats:
    """Return the Vintage 2024 estimates by (county, sex, single year)."""
    frame = sources.csv("counties/age_sex_single_year_2020_2024.csv")
    ages = range(AGES.open_age + 1)
    return sources.by_county(frame[frame["date"] == date], "population", sex=SEXES, age=ages)


def county_ages(sources: Sources, year: int) -> Floats:
    """Return a July's estimates by (county, sex, age), as made before the 2020 count."""
    frame = sources.csv("counties/age_sex_1990_2020.csv")
    return sources.by_county(frame[frame["year"] == year], "population", **SEX_AND_AGE)


def components(sources: Sources, census: int, term: str, years: Iterable[int]) -> Floats:
    """Return a term of the estimates that start from a census, by (year, county).

    Years end on June 30.
    """
    columns = [f"{term}{year}" for year in years]
    file = f"counties/components_{census}_{_LAST_ESTIMATE[census]}.csv"
    frame = sources.csv(file, "COUNTY", *dict.fromkeys(columns))
    frame["county_fips"] = STATE_FIPS * 1000 + frame["COUNTY"]
    return np.stack([sources.by_county(frame, column) for column in columns])


def april_to_april(sources: Sources, term: str, start: int) -> Floats:
    """Return a component's county totals for five years from April of a census or mid-decade."""
    census = start // 10 * 10
    # Years end in June, and a file's first is one quarter. A missing last year repeats.
    years = [min(year, _LAST_ESTIMATE[census]) for year in range(start, start + 6)]
    weights = np.array([1.0 if start == census else 0.25, 1, 1, 1, 1, 0.75])
    return weights @ components(sources, census, term, years)


def group_quarters_totals(sources: Sources, census_year: int) -> Floats:
    """Return each county's people in group quarters: the census count with its corrections."""
    return components(sources, census_year, "GQESTIMATESBASE", [census_year])[0]


def outside_households_2010(sources: Sources) -> Floats:
    """Return each town's people who were not in households in 2010.

    Mean household size has two decimals, so this can be a little below zero.
    """
    households, size = (town_households_2010(sources, c) for c in ("hh_10", "hh_avg10"))
    people: Floats = town_totals(sources, [2010])[0]
    return people - households * size


def group_quarters_shares_aged(sources: Sources, ages: Sequence[int]) -> Floats:
    """Return the share of the state's group quarters at or over each age, from 18, 35 and 65.

    The survey's whole population (B01001) less its adults in households (B09021).
    """
    frame = sources.csv("acs/massachusetts_tables.csv")

    def over(table: str, line: str) -> Floats:
        rows = frame[frame["table"] == table].copy()
        lower = rows["label"].str.extract(line)[0].astype(float)
        return np.array(
            [to_array(rows[lower >= age], "estimate", year=_SURVEY_YEARS).sum() for age in ages]
        )

    everyone = over("B01001", r"^Total > \w+ > (\d+) ")
    in_households = over("B09021", r"^Total > (\d+) [^>]*$")
    total = components(sources, 2010, "GQESTIMATES", _SURVEY_YEARS).sum()
    shares: Floats = (everyone - in_households) / total
    return shares
