"""Estimate the towns' cohort-change ratios for the two decades before a launch."""

from itertools import pairwise

import numpy as np

from projection_engine.build.ages_2000 import town_ages_2000
from projection_engine.build.base_decade import BaseDecade, ages_from_later_shares
from projection_engine.build.sources.folder import AGES
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.methods.parts.cohort_change import CENSUS_INTERVAL, Interval, shrunk_ratios


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the `cohort_ratios` table."""
    first, *years = (base.launch_year - back * CENSUS_INTERVAL for back in (2, 1, 0))
    if first == 2000:
        oldest = town_ages_2000(base.sources)
    else:
        oldest = ages_from_later_shares(base.sources, first, base.earlier)
    censuses = [oldest, base.earlier, base.launch]
    ratios = [
        shrunk_ratios(earlier, later, Interval.of(AGES), base.sources.counties)
        for earlier, later in pairwise(censuses)
    ]
    info = TableInfo(
        "US Census Bureau town totals, 2010 town ages and eight age bands in 2000. Other town "
        "ages are estimates",
        f"{first}-{base.launch_year}",
        "estimate",
    )
    return [(Grid("cohort_ratios", {"ratio": np.round(ratios, 3)}, tuple(years)), info)]
