"""Estimate towns' headship in 2000, and how far fixed headship has missed over a decade."""

from statistics import NormalDist

import numpy as np

from projection_engine.arrays import Floats, Grouping
from projection_engine.build import group_quarters
from projection_engine.build.ages_2000 import town_ages_2000
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.housing.headship import HOUSEHOLDS_2020, headship_2010
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import Sources
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.dataset.tables.accuracy import SIZES
from projection_engine.demography.raking import positions, rake

_COVERAGE = 0.8
_MAX_IN_GROUP_QUARTERS = 0.95  # of an age group
_MIN_TOWNS = 10  # in a size class


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return `past_headship` and `headship_errors`, or nothing for a launch before 2020."""
    if base.launch_year < 2020:
        return []  # the state's error is not known until that census
    sources = base.sources
    at_home_2010 = (census.town_ages_2010(sources) - group_quarters.in_2010(sources)).sum(axis=1)
    in_2010 = headship_2010(sources, at_home_2010).sum(axis=(1, 3))
    counted_2000 = census.town_households_2010(sources, "hh_00")
    scale = counted_2000 / (in_2010 * _at_home_2000(sources)).sum(axis=1)

    # Headship held at 2000's would have missed each town's 2010 households by `scale`.
    counted_2010 = (in_2010 * at_home_2010).sum(axis=1)
    own = np.log(scale / np.average(scale, weights=counted_2010))
    people = census.town_totals(sources, [2000])[0]
    by_size = _by_size(own, people)
    comparable = own / np.interp(np.log(people), np.log(SIZES), by_size)

    at_home_2020 = (base.launch - group_quarters.estimate(base)).sum(axis=1)
    missed = abs(np.log((in_2010 * at_home_2020).sum() / HOUSEHOLDS_2020))
    # One decade gives one error, which is taken as the standard deviation.
    state = missed * NormalDist().inv_cdf((1 + _COVERAGE) / 2)

    errors = {
        "state": np.full(len(SIZES), state),
        "town": by_size,
        "correlation": np.full(len(SIZES), _correlation(comparable, sources.counties)),
    }
    scaled = "Each town's 2010 headship by age, scaled to its households in the 2000 census"
    scored = "Fixed headship, scored on towns' 2010 households and the state's 2020 households"
    return [
        (
            Grid("past_headship", {"rate": in_2010 * scale[:, None]}),
            TableInfo(scaled, "2000", "estimate"),
        ),
        (Grid("headship_errors", errors), TableInfo(scored, "2000-2020", "estimate")),
    ]


def _at_home_2000(sources: Sources) -> Floats:
    """Return people in households by (town, age). Group quarters have their ages of 2010."""
    people = town_ages_2000(sources).sum(axis=1)
    households, size = (census.town_households_2010(sources, c) for c in ("hh_00", "hh_avg00"))
    total = np.maximum(people.sum(axis=1) - households * size, 0)
    # A sliver of everyone stands in where a town had no group quarters in 2010.
    quarters = group_quarters.in_2010(sources).sum(axis=1) + 1e-4 * people
    town, _ = positions(quarters)
    most = _MAX_IN_GROUP_QUARTERS * people
    quarters = rake(
        quarters, [((town,), total)], rounds=20, constrain=lambda fitted: np.minimum(fitted, most)
    )
    at_home: Floats = people - quarters
    return at_home


def _by_size(errors: Floats, people: Floats) -> Floats:
    """Return the error that 80% of each size class stayed within. Larger is never worse."""
    nearest = np.abs(np.log(people[:, None] / np.array(SIZES))).argmin(axis=1)
    classes = np.flatnonzero(np.bincount(nearest) >= _MIN_TOWNS)
    within = [np.quantile(np.abs(errors[nearest == at]), _COVERAGE) for at in classes]
    return np.maximum.accumulate(np.interp(range(len(SIZES)), classes, within)[::-1])[::-1]


def _correlation(errors: Floats, counties: Grouping) -> float:
    """Return the correlation, about zero, between the errors of two towns in one county."""
    towns = counties.sum(np.ones_like(errors))
    products = (counties.sum(errors) ** 2 - counties.sum(errors**2)).sum()
    return max(float(products / (towns * (towns - 1)).sum() / np.mean(errors**2)), 0.0)
