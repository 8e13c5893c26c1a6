"""Read CDC WONDER exports of births and deaths."""

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Floats
from projection_engine.build.sources.folder import AGES, SEX_AND_AGE, Sources, to_array

MOTHERS_AGES = list(range(15, 50, 5))
_POOLED = 25999  # "Unidentified Counties"


def state_births(sources: Sources, years: str) -> Floats:
    """Return the state's births by mother's age group, for years such as "2020_2024"."""
    rows = _export(sources, f"births_state_{years}.csv")
    rows["age"] = rows["age"].clip(MOTHERS_AGES[0], MOTHERS_AGES[-1])
    births = np.zeros(len(AGES))
    births[np.isin(AGES.lower, MOTHERS_AGES)] = to_array(rows, "Births", age=MOTHERS_AGES)
    return births


def county_births(sources: Sources) -> tuple[Floats, list[list[int]]]:
    """Return births in 2020-24 by (area, age), and each area's counties. Small ones are pooled."""
    rows = _export(sources, "births_county_2020_2024.csv")
    rows["area"] = rows["County of Residence Code"].astype(int)
    areas = sorted(rows["area"].unique().tolist())
    pooled = [i for i, fips in enumerate(sources.county_fips) if fips not in areas]
    members = [
        [sources.county_fips.index(a)] if a in sources.county_fips else pooled for a in areas
    ]
    births = np.zeros((len(areas), len(AGES)))
    mothers = np.isin(AGES.lower, MOTHERS_AGES)
    births[:, mothers] = to_array(rows, "Births", area=areas, age=MOTHERS_AGES)
    return births, members


def state_deaths_2023(sources: Sources) -> Floats:
    rows = _export(sources, "deaths_state_2023.csv")
    rows["sex"] = rows["Sex"].str.lower()
    return to_array(rows, "Deaths", **SEX_AND_AGE)


def county_deaths(sources: Sources) -> Floats:
    """Return deaths in 2019-23 by (county, sex, age), without infants; NaN where suppressed."""
    parts = [
        _export(sources, f"deaths_county_2019_2023_{sex}_{ages}.csv").assign(sex=sex)
        for sex in SEXES
        for ages in ("1_44", "45_84", "85_plus")
    ]
    rows = pd.concat(parts, ignore_index=True)
    rows["county_fips"] = rows["County Code"].astype(int)
    rows["Deaths"] = rows["Deaths"].replace("Suppressed", "-1")
    deaths = sources.by_county(rows, "Deaths", **SEX_AND_AGE)
    return np.where(deaths < 0, np.nan, deaths)


def _export(sources: Sources, name: str) -> pd.DataFrame:
    """Read an export's data rows, without totals and footnotes. `age` is a group's lower bound."""
    frame = sources.csv(f"vital/{name}", dtype=str)
    label = next(column for column in frame.columns if "Age" in column)
    rows = frame[frame["Notes"].isna() & (frame[label] != "Not Stated")].copy()
    first_number = rows[label].str.extract(r"(\d+)")[0].astype(int)
    rows["age"] = (first_number // AGES.width * AGES.width).clip(upper=AGES.open_age)
    return rows


def printed_death_rates(sources: Sources) -> Floats:
    """Return the state's 2023 rates by (sex, age), on WONDER's own populations."""
    young, old = (_export(sources, f"deaths_state_2023{end}.csv") for end in ("", "_85_plus"))
    rows = pd.concat([young[young["age"] < AGES.open_age], old], ignore_index=True)
    rows["sex"] = rows["Sex"].str.lower()
    return to_array(rows, "Deaths", **SEX_AND_AGE) / to_array(rows, "Population", **SEX_AND_AGE)


def printed_birth_rates(sources: Sources) -> Floats:
    """Return the 2020-24 rates by (county, age), on WONDER's own populations, which stop at 44."""
    rows = _export(sources, "births_county_2020_2024.csv")
    rows["area"] = rows["County of Residence Code"].astype(int)
    areas = [fips if fips in set(rows["area"]) else _POOLED for fips in sources.county_fips]
    rates = np.zeros((len(areas), len(AGES)))
    ages = MOTHERS_AGES[:-1]
    rates[:, np.isin(AGES.lower, ages)] = to_array(rows, "Fertility Rate", area=areas, age=ages)
    return rates / 1000
