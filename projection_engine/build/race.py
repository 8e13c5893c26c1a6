"""Estimate how each group's cohorts change, from estimates that share one way of coding race."""

import numpy as np

from projection_engine.arrays import SEXES, Floats, ratio
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import AGES, STATE_FIPS, Sources
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.demography.fitting import shrunk_ratio
from projection_engine.race.shares import carried_on

_ESTIMATE_COLUMNS = ("NHWA", "NHBA", "NHIA", "NHAA", "NHNA", "NHTOM", "H")
_COUNT_COLUMNS = ("white", "black", "aian", "asian", "nhpi", "two", "hisp", "other")
_JULY_2010, _JULY_2015 = 3, 8  # the file's YEAR codes
_HALF_TRUSTED_PEOPLE = 200


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    if base.launch_year != 2020:
        return []
    sources = base.sources
    earlier, later = _estimates(sources, _JULY_2010), _estimates(sources, _JULY_2015)
    expected = carried_on(earlier, AGES)
    expected *= ratio(later.sum(axis=1), expected.sum(axis=1))[:, None]
    state = shrunk_ratio(later.sum(axis=0), expected.sum(axis=0), _HALF_TRUSTED_PEOPLE)
    change = shrunk_ratio(later, expected, _HALF_TRUSTED_PEOPLE, state)

    at_launch = carried_on(later + 0.5, AGES) * change
    adults, everyone = (
        np.stack([census.town_counts_2020(sources, f"{who}_{g}") for g in _COUNT_COLUMNS], axis=-1)
        for who in ("vap", "pop")
    )
    return [
        (
            Grid("race_counts", {"children": everyone - adults, "adults": adults}),
            TableInfo("US Census Bureau, P.L. 94-171 file", "2020", "count"),
        ),
        (
            Grid(
                "race_ages",
                {"share": at_launch / at_launch.sum(1, keepdims=True), "change": change},
            ),
            TableInfo("US Census Bureau, Vintage 2015 county estimates", "2010-2015", "estimate"),
        ),
    ]


def _estimates(sources: Sources, year_code: int) -> Floats:
    """(county, group, sex, age)"""
    frame = sources.csv("counties/race_age_sex_2010_2015.csv")
    rows = frame[frame["YEAR"] == year_code].assign(county_fips=STATE_FIPS * 1000 + frame["COUNTY"])
    groups = range(1, len(AGES) + 1)
    cells = [
        [sources.by_county(rows, f"{group}_{sex.upper()}", AGEGRP=groups) for sex in SEXES]
        for group in _ESTIMATE_COLUMNS
    ]
    return np.moveaxis(np.array(cells), 2, 0)
