"""Read the IRS county-to-county flows. Exemptions stand for people."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats
from projection_engine.build.sources.folder import STATE_FIPS, Sources

_US_TOTAL, _SAME_STATE, _OTHER_STATES = 97, 1, 3


@dataclass(frozen=True, eq=False)
class CountyFlows:
    """Each county's movers in one direction, by where they came from or went."""

    other_states: Floats
    other_counties: Floats
    by_county: Floats  # (county, other county); zero where too few to publish


def county_flows(sources: Sources, direction: str) -> CountyFlows:
    """Read the "Outflow" or the "Inflow" sheet."""
    path = sources.path("migration/irs_flows_2017_2018.xls")
    sheet = pd.read_excel(path, f"County {direction}", header=None, engine="calamine")
    rows = sheet.iloc[:, [1, 2, 3, 7]].apply(pd.to_numeric, errors="coerce").dropna().astype(int)
    rows.columns = pd.Index(["county", "other_state", "other_county", "people"])
    rows["county_fips"] = STATE_FIPS * 1000 + rows["county"]

    def total(code: int) -> Floats:
        chosen = rows[(rows["other_state"] == _US_TOTAL) & (rows["other_county"] == code)]
        return sources.by_county(chosen, "people")

    codes = [fips % 1000 for fips in sources.county_fips]
    pairs = rows[rows["other_state"] == STATE_FIPS].pivot_table("people", "county", "other_county")
    matrix = pairs.reindex(index=codes, columns=codes).fillna(0).to_numpy(dtype=np.float64)
    return CountyFlows(total(_OTHER_STATES), total(_SAME_STATE), matrix * (1 - np.eye(len(codes))))
