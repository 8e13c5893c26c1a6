"""What the Census Bureau publishes, or implies, about group quarters."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import Sources, to_array

_SURVEY_YEARS = [2018]  # the only year with both tables


def county_totals(sources: Sources, census_year: int) -> Floats:
    """The April base of the estimates, which is the census count with its corrections."""
    return census.components(sources, census_year, "GQESTIMATESBASE", [census_year])[0]


def outside_households_2010(sources: Sources) -> Floats:
    """By town. Mean household size has two decimals, so this can be a little below zero."""
    households, size = (census.town_households_2010(sources, c) for c in ("hh_10", "hh_avg10"))
    people: Floats = census.town_totals(sources, [2010])[0]
    return people - households * size


def shares_aged(sources: Sources, ages: Sequence[int]) -> Floats:
    """The share of the state's group quarters at or over each age, from 18, 35 and 65.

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
    total = census.components(sources, 2010, "GQESTIMATES", _SURVEY_YEARS).sum()
    shares: Floats = (everyone - in_households) / total
    return shares
