"""Read each town's own records: births, movers, surveyed ages and the latest estimate."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import SEXES, Floats, Grouping
from projection_engine.build.sources.folder import Sources

BIRTHS = "vital/births_town_2005_2023.csv"
MOVERS = "migration/acs_town_movers.csv"

# Lower bounds of the age groups in the ACS's table B01001, and the middle of its five years.
SURVEY_AGES = (0, 5, 10, 15, 18, 20, 21, 22, *range(25, 61, 5), 62, 65, 67, *range(70, 86, 5))
SURVEY_DATE = 2022.5

# Lower bounds of the age bands of the 2000 census, with each band's column.
BANDS_2000 = {
    0: "age_0_4",
    5: "age_5_17",
    18: "age_18_21",
    22: "age_22_29",
    30: "age_30_39",
    40: "age_40_49",
    50: "age_50_64",
    65: "age_65_plus",
}


def birth_years(sources: Sources) -> range:
    """Return the calendar years for which town births are known."""
    years = sources.csv(BIRTHS)["year"]
    return range(int(years.min()), int(years.max()) + 1)


def births(sources: Sources, years: Sequence[int]) -> Floats:
    """Return resident births by (town, calendar year)."""
    return sources.by_town(sources.csv(BIRTHS), "births", year=years)


def births_from_april(sources: Sources, start: int, years: float) -> Floats:
    """Return each town's births in some years from April of `start`.

    Years that the record does not reach are taken to keep the pace of those that it does.
    """
    known, first = np.array(birth_years(sources)), start + 0.25
    covered = np.clip(np.minimum(known + 1, first + years) - np.maximum(known, first), 0, 1)
    return births(sources, known.tolist()) @ covered * years / covered.sum()


def estimates(sources: Sources, year: int) -> Floats:
    """Return the Census Bureau's estimate of each town's population in July of a year."""
    if year < 2020:
        return sources.by_town(sources.csv("towns/estimates_2010_2019.csv"), f"POPESTIMATE{year}")
    return sources.by_town(sources.csv("towns/estimates_2025.csv"), f"july_{year}")


def movers(sources: Sources, column: str) -> Floats:
    """Return residents by where they lived a year before, by (town, survey window)."""
    frame = sources.csv(MOVERS)
    return sources.by_town(frame, column, window=sorted(frame["window"].unique()))


def surveyed_ages(sources: Sources, lower_bounds: Sequence[int]) -> Floats:
    """Return the ACS of 2020-24 by (town, sex, band). The bounds must be among SURVEY_AGES."""
    frame = sources.csv("towns/acs_age_sex_2020_2024.csv")
    people = sources.by_town(frame, "population", sex=SEXES, age_from=SURVEY_AGES)
    return np.add.reduceat(people, [SURVEY_AGES.index(age) for age in lower_bounds], axis=-1)


def ages_2000(sources: Sources) -> tuple[Grouping, Floats, Floats]:
    """Return the 2000 census: which towns each row pools, and its people by band and by sex.

    These are the counts before the Bureau's corrections, so they can miss a town's total.
    """
    frame = sources.csv("towns/age_2000.csv", dtype={"town_ids": str})
    row_of = {int(t): row for row, ids in enumerate(frame["town_ids"]) for t in ids.split(";")}
    rows = Grouping(np.array([row_of[town] for town in sources.towns["town_id"]]), len(frame))
    by_band = frame[list(BANDS_2000.values())].to_numpy(dtype=np.float64)
    return rows, by_band, frame[list(SEXES)].to_numpy(dtype=np.float64)
