"""Read the American Community Survey: town ages, and movers by age."""

import re
from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import SEXES, Floats
from projection_engine.build.sources.folder import Sources, to_array

# Lower bounds of the age bands in table DP05, with each band's name in the file.
TOWN_BANDS = {
    0: "under_5",
    5: "5_9",
    10: "10_14",
    15: "15_19",
    20: "20_24",
    25: "25_34",
    35: "35_44",
    45: "45_54",
    55: "55_59",
    60: "60_64",
    65: "65_74",
    75: "75_84",
    85: "over_85",
}
MOVER_BANDS = (1, 5, 18, *range(20, 80, 5))
OLDEST_MOVER_AGE = 85

_Z_90 = 1.645  # margins of error are at 90%


def mover_years(sources: Sources) -> range:
    """Return the latest years of the mover tables, eight at most."""
    last = min(sources.as_of, 2018)
    return range(max(last - 7, 2007), last + 1)


def town_age_shares(sources: Sources, window: str) -> tuple[Floats, Floats]:
    """Return the shares of each town's people by (town, band), and their standard errors."""
    frame = sources.csv("towns/acs_age_race_shares.csv")
    # A figure that the Bureau controls to its county estimates has no margin.
    no_margin = {column: 0 for column in frame.columns if column.startswith("Margin")}
    rows = frame[frame["Five_Year_Range"] == window].fillna(no_margin)
    names = TOWN_BANDS.values()
    shares = [sources.by_town(rows, f"Age_{name}_Pct") for name in names]
    margins = [sources.by_town(rows, f"Margin_Error_{n.removeprefix('over_')}_Pct") for n in names]
    return np.stack(shares, axis=1) / 100, np.stack(margins, axis=1) / 100 / _Z_90


def state_movers(sources: Sources, table: str, status: str, years: Sequence[int]) -> Floats:
    """Return people a year by MOVER_BANDS whose line starts with `status`; "" gives everyone."""
    frame = sources.csv("acs/massachusetts_tables.csv")
    rows = frame[frame["table"] == table].copy()
    middle = f"{re.escape(status)}[^>]*> " if status else ""
    rows["band"] = rows["label"].str.extract(rf"^[^>]*> {middle}(\d+) ")[0].astype(float)
    return to_array(rows, "estimate", year=years, band=MOVER_BANDS).mean(axis=0)


def national_movers(sources: Sources, years: Sequence[int]) -> tuple[Floats, Floats]:
    """Return the nation's movers and people by (sex, single year)."""
    frame = sources.csv("migration/us_movers_single_year.csv")
    rows, ages = frame[frame["year"].isin(years)], range(OLDEST_MOVER_AGE + 1)
    movers, people = (to_array(rows, c, sex=SEXES, age=ages) for c in ("movers", "population"))
    return movers, people
