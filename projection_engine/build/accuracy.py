"""Measure the errors that past projections made, by size and horizon."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats, Grouping
from projection_engine.build import history
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.history import DECADE
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import AGES
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.dataset.tables.accuracy import BROAD_AGES, HORIZONS, SIZES
from projection_engine.demography.trends import excess_growth
from projection_engine.methods.parts.national_trend import CARRIED_ON
from projection_engine.methods.recommended import NATIONAL_WEIGHT, TREND_HALF_LIFE, TREND_WEIGHT

_COVERAGE = 0.8
_NEAR_DEGREES = 0.15  # about 15 km
_FEWEST_IN_A_CLASS = 10


@dataclass(frozen=True, eq=False)
class _Errors:
    """Log errors, with their places' people at the launch and their weights."""

    errors: Floats
    people: Floats
    weights: Floats

    @classmethod
    def pooled(cls, runs: list[tuple[Floats, Floats, float]]) -> "_Errors":
        weights = [np.full(len(errors), weight) for errors, _, weight in runs]
        return cls(*map(np.concatenate, ([r[0] for r in runs], [r[1] for r in runs], weights)))

    def within(self, chosen: NDArray[np.bool_] | slice = slice(None)) -> float:
        sizes, weights = np.abs(self.errors[chosen]), self.weights[chosen]
        return float(np.quantile(sizes, _COVERAGE, weights=weights, method="inverted_cdf"))

    def by_size(self) -> Floats:
        """A class with too few places takes its neighbour's error, and larger is never worse."""
        nearest = np.abs(np.log(self.people[:, None] / np.array(SIZES))).argmin(axis=1)
        held = np.flatnonzero(np.bincount(nearest) >= _FEWEST_IN_A_CLASS)
        errors = np.interp(range(len(SIZES)), held, [self.within(nearest == at) for at in held])
        return np.maximum.accumulate(errors[::-1])[::-1]


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    counties, towns = zip(*(_own_history(base, horizon) for horizon in HORIZONS), strict=True)
    county = np.array([errors.within() for errors in counties])
    others = history.other_counties(base.sources)
    measured = [h for h in HORIZONS if len(others.people) > 1 + h // DECADE]

    def extended(errors: Floats, growth: Floats) -> Floats:
        """Horizons beyond the other states' record, in proportion to `growth`."""
        longer = np.multiply.outer(growth[len(errors) :] / growth[len(errors) - 1], errors[-1])
        return np.maximum.accumulate(np.concatenate([errors, longer]), axis=0)

    shared = {
        "state": extended(
            np.array([_state_error(others, h) for h in measured]), np.array(HORIZONS) * 1.0
        ),
        "county": np.maximum.accumulate(county),
        "neighbours": np.array([_neighbours(base, errors) for errors in towns]),
    }
    ages = extended(np.array([_age_errors(others, h) for h in measured]), np.sqrt(HORIZONS))
    own = TableInfo("Trends of census town totals, scored", f"1960-{base.launch_year}", "estimate")
    national = TableInfo(
        "Cohort-change projections of other states' counties (NCHS; US Census Bureau), scored",
        f"1990-{base.launch_year}",
        "estimate",
    )
    both = TableInfo(f"{own.source}. {national.source}", own.years, "estimate")
    return [
        (Grid("shared_errors", shared), both),
        (Grid("town_errors", {"error": np.array([errors.by_size() for errors in towns])}), own),
        (Grid("age_errors", {"error": ages}), national),
    ]


def _launches(years: list[int], horizon: int) -> Iterator[tuple[int, float]]:
    for year in years[1:]:
        if year + horizon in years:
            yield year, history.recency(year + horizon, years[-1])


def _carried(horizon: int) -> float:
    """Decades' worth of a county's excess growth: the cohorts keep it all, the trend a part."""
    trend = sum(CARRIED_ON**decade for decade in range(1, horizon // DECADE + 1))
    return (1 - NATIONAL_WEIGHT) * horizon / DECADE + NATIONAL_WEIGHT * trend


def _own_history(base: BaseDecade, horizon: int) -> tuple[_Errors, _Errors]:
    """Errors in counties' shares of the state, each counted once a town, and in towns' shares."""
    years, counties = list(census.census_years(base.launch_year)), base.sources.counties
    totals = dict(zip(years, census.town_totals(base.sources, years), strict=True))
    state = Grouping.all_together(counties.count)
    kept = TREND_WEIGHT * (0.5 ** (np.arange(horizon) / TREND_HALF_LIFE)).sum() / DECADE

    def unevenness(year: int) -> float:
        """How far the typical town's growth stood from its county's in the decade to a year."""
        return float(
            np.median(np.abs(excess_growth(totals[year - DECADE], totals[year], counties)))
        )

    of_counties, of_towns = [], []
    for year, weight in _launches(years, horizon):
        before, launch, after = totals[year - DECADE], totals[year], totals[year + horizon]
        earlier, latest, outcome = map(counties.sum, (before, launch, after))
        county = history.by_share_trend(
            earlier, latest, state, state.sum(outcome), _carried(horizon)
        )
        towns = history.by_share_trend(before, launch, counties, outcome, kept)
        # Growth has steadied decade by decade, and unscaled errors overstated each next one's.
        scale = unevenness(base.launch_year) / unevenness(year)
        of_counties.append((scale * counties.spread(np.log(county / outcome)), launch, weight))
        of_towns.append((scale * np.log(towns / after), launch, weight))
    return _Errors.pooled(of_counties), _Errors.pooled(of_towns)


def _neighbours(base: BaseDecade, towns: _Errors) -> float:
    """The rank correlation of errors between nearby towns of one county."""
    points = base.sources.towns[["lat", "lon"]].to_numpy()
    county = base.sources.counties.parent_of
    near = np.linalg.norm(points[:, None] - points, axis=-1) < _NEAR_DEGREES
    one, other = np.nonzero(np.triu(near & (county[:, None] == county), 1))
    ranks = towns.errors.reshape(-1, len(points)).argsort(axis=1).argsort(axis=1)
    return max(float(np.corrcoef(ranks[:, one].ravel(), ranks[:, other].ravel())[0, 1]), 0.0)


def _state_error(others: history.OtherCounties, horizon: int) -> float:
    people = {year: others.states.sum(cells) for year, cells in others.people.items()}
    nation, runs = Grouping.all_together(others.states.count), []
    for year, weight in _launches(list(people), horizon):
        projected = history.by_cohort_change(people[year - DECADE], people[year], horizon // DECADE)
        before, launch, after = (people[year + n].sum(axis=(1, 2)) for n in (-DECADE, 0, horizon))
        total = nation.sum(projected.sum(axis=(1, 2)))
        ours = history.by_share_trend(before, launch, nation, total, _carried(horizon))
        runs.append((np.log(ours / after), launch, weight))
    return _Errors.pooled(runs).within()


def _age_errors(others: history.OtherCounties, horizon: int) -> Floats:
    """(broad age, size)"""

    def shares(cells: Floats) -> Floats:
        bands = np.add.reduceat(cells.sum(axis=1), np.searchsorted(AGES.lower, BROAD_AGES), axis=-1)
        return bands / bands.sum(axis=-1, keepdims=True)

    people, runs = others.people, []
    for year, weight in _launches(list(people), horizon):
        ours = history.by_cohort_change(people[year - DECADE], people[year], horizon // DECADE)
        errors = np.log(shares(ours) / shares(people[year + horizon]))
        runs.append((errors, people[year].sum(axis=(1, 2)), weight))
    bands = range(len(BROAD_AGES))
    return np.array(
        [_Errors.pooled([(e[:, b], p, w) for e, p, w in runs]).by_size() for b in bands]
    )
