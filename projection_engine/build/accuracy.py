"""Measure the errors that past projections made, by size and horizon."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats, Grouping
from projection_engine.build import history
from projection_engine.build.ages_2000 import town_ages_2000
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.county_trend import best_carried_on
from projection_engine.build.history import DECADE
from projection_engine.build.sources import acs, census
from projection_engine.build.sources import towns as town_records
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.dataset.tables.accuracy import BROAD_AGES, HORIZONS, SIZES, TOWN_AGES
from projection_engine.demography.cohorts import excess_growth
from projection_engine.methods.recommended import TREND_HALF_LIFE, TREND_WEIGHT

_COVERAGE = 0.8
_NEAR_DEGREES = 0.15  # about 15 km
_MIN_IN_A_CLASS = 10
_SURVEY_AROUND_2010 = "2008-2012"
_CENSUS_DAY = 0.25  # April 1, as a part of the year
OLDER_AGES = TOWN_AGES[-2:]


@dataclass(frozen=True, eq=False)
class _Errors:
    """Log errors, with their places' people at the launch and their weights."""

    errors: Floats
    people: Floats
    weights: Floats

    @classmethod
    def pooled(cls, runs: list[tuple[Floats, Floats, float]]) -> "_Errors":
        """Join runs, each given as its errors, its places' people and its weight."""
        weights = [np.full(len(errors), weight) for errors, _, weight in runs]
        return cls(*map(np.concatenate, ([r[0] for r in runs], [r[1] for r in runs], weights)))

    def within(self, chosen: NDArray[np.bool_] | slice = slice(None)) -> float:
        """Return the error that 80% of the chosen places stayed within."""
        sizes, weights = np.abs(self.errors[chosen]), self.weights[chosen]
        return float(np.quantile(sizes, _COVERAGE, weights=weights, method="inverted_cdf"))

    def by_size(self) -> Floats:
        """Return the 80% error of each size class, never larger for a larger class.

        A class with too few places takes its neighbor's error.
        """
        nearest = np.abs(np.log(self.people[:, None] / np.array(SIZES))).argmin(axis=1)
        held = np.flatnonzero(np.bincount(nearest) >= _MIN_IN_A_CLASS)
        errors = np.interp(range(len(SIZES)), held, [self.within(nearest == at) for at in held])
        return np.maximum.accumulate(errors[::-1])[::-1]


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the tables of past errors, from which the ranges are drawn."""
    others = history.other_counties(base.sources)
    carried_on = best_carried_on({y: c for y, c in others.people.items() if y <= base.launch_year})
    counties, towns = zip(*(_own_history(base, h, carried_on) for h in HORIZONS), strict=True)
    county = np.array([errors.within() for errors in counties])
    measured = [h for h in HORIZONS if len(others.people) > 1 + h // DECADE]

    def extended(errors: Floats, growth: Floats) -> Floats:
        """Extend errors to horizons beyond the other states' record, in proportion to `growth`."""
        longer = np.multiply.outer(growth[len(errors) :] / growth[len(errors) - 1], errors[-1])
        return np.maximum.accumulate(np.concatenate([errors, longer]), axis=0)

    shared = {
        "state": extended(
            np.array([_state_error(others, h, carried_on) for h in measured]),
            np.array(HORIZONS) * 1.0,
        ),
        "county": np.maximum.accumulate(county),
        "neighbours": np.array([_neighbors(base, errors) for errors in towns]),
    }
    ages = extended(np.array([_age_errors(others, h) for h in measured]), np.sqrt(HORIZONS))
    own = TableInfo("Trends of census town totals, scored", f"1960-{base.launch_year}", "estimate")
    national = TableInfo(
        "Cohort-change projections of other states' counties (NCHS; US Census Bureau), scored",
        f"1990-{base.launch_year}",
        "estimate",
    )
    both = TableInfo(f"{own.source}. {national.source}", own.years, "estimate")
    by_age = TableInfo(
        "Towns' shares of their counties by age (US Census Bureau), carried forward and scored",
        f"2000-{2024 if base.launch_year > 2010 else 2010}",
        "estimate",
    )
    town_ages = extended(_town_age_errors(base)[None], np.sqrt(HORIZONS))
    return [
        (Grid("shared_errors", shared), both),
        (Grid("town_errors", {"error": np.array([errors.by_size() for errors in towns])}), own),
        (Grid("age_errors", {"error": ages}), national),
        (Grid("town_age_errors", {"error": town_ages}), by_age),
    ]


def _launches(years: list[int], horizon: int) -> Iterator[tuple[int, float]]:
    """Yield each census year that can be scored at this horizon, with its weight."""
    for year in years[1:]:
        if year + horizon in years:
            yield year, history.recency(year + horizon, years[-1])


def _carried(horizon: int, carried_on: float) -> float:
    """Return how many decades' worth of a county's excess growth the method carries on."""
    return sum(carried_on**decade for decade in range(1, horizon // DECADE + 1))


def _own_history(base: BaseDecade, horizon: int, carried_on: float) -> tuple[_Errors, _Errors]:
    """Return the errors in counties' shares of the state, once per town, and in towns' shares."""
    years, counties = list(census.census_years(base.launch_year)), base.sources.counties
    totals = dict(zip(years, census.town_totals(base.sources, years), strict=True))
    state = Grouping.all_together(counties.count)
    kept = TREND_WEIGHT * (0.5 ** (np.arange(horizon) / TREND_HALF_LIFE)).sum() / DECADE

    def unevenness(year: int) -> float:
        """Return how far the median town's growth was from its county's in the decade to `year`."""
        return float(
            np.median(np.abs(excess_growth(totals[year - DECADE], totals[year], counties)))
        )

    of_counties, of_towns = [], []
    for year, weight in _launches(years, horizon):
        before, launch, after = totals[year - DECADE], totals[year], totals[year + horizon]
        earlier, latest, outcome = map(counties.sum, (before, launch, after))
        county = history.by_share_trend(
            earlier, latest, state, state.sum(outcome), _carried(horizon, carried_on)
        )
        towns = history.by_share_trend(before, launch, counties, outcome, kept)
        # Growth has steadied decade by decade, so older errors are scaled down to match.
        scale = unevenness(base.launch_year) / unevenness(year)
        of_counties.append((scale * counties.spread(np.log(county / outcome)), launch, weight))
        of_towns.append((scale * np.log(towns / after), launch, weight))
    return _Errors.pooled(of_counties), _Errors.pooled(of_towns)


def _neighbors(base: BaseDecade, towns: _Errors) -> float:
    """Return the rank correlation of errors between nearby towns of one county."""
    points = base.sources.towns[["lat", "lon"]].to_numpy()
    county = base.sources.counties.parent_of
    near = np.linalg.norm(points[:, None] - points, axis=-1) < _NEAR_DEGREES
    one, other = np.nonzero(np.triu(near & (county[:, None] == county), 1))
    ranks = towns.errors.reshape(-1, len(points)).argsort(axis=1).argsort(axis=1)
    return max(float(np.corrcoef(ranks[:, one].ravel(), ranks[:, other].ravel())[0, 1]), 0.0)


def _state_error(others: history.OtherCounties, horizon: int, carried_on: float) -> float:
    """Return the 80% error in other states' totals at this horizon."""
    people = {year: others.states.sum(cells) for year, cells in others.people.items()}
    nation, runs = Grouping.all_together(others.states.count), []
    for year, weight in _launches(list(people), horizon):
        projected = history.by_cohort_change(people[year - DECADE], people[year], horizon // DECADE)
        before, launch, after = (people[year + n].sum(axis=(1, 2)) for n in (-DECADE, 0, horizon))
        total = nation.sum(projected.sum(axis=(1, 2)))
        ours = history.by_share_trend(before, launch, nation, total, _carried(horizon, carried_on))
        runs.append((np.log(ours / after), launch, weight))
    return _Errors.pooled(runs).within()


def _age_errors(others: history.OtherCounties, horizon: int) -> Floats:
    """Return the 80% errors in other states' counties' age shares, by (broad age, size)."""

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


def _town_age_errors(base: BaseDecade) -> Floats:
    """Return ten years' error in a town's share of its county's people, by (TOWN_AGES, size)."""
    squares = _errors_to_2010(base.sources) ** 2
    if base.launch_year > 2010:
        # No town's adults under 65 were counted in 2020, and the survey's noise is not known there.
        scored = np.searchsorted(TOWN_AGES, (0, *OLDER_AGES))
        decades = [squares[scored], _errors_since_2010(base.sources) ** 2]
        squares[scored] = np.average(decades, axis=0, weights=[history.recency(2010, 2020), 1])
    return np.sqrt(np.maximum.accumulate(squares[:, ::-1], axis=1)[:, ::-1])


def _errors_to_2010(sources: Sources) -> Floats:
    """Return the errors from the 2000 census to the next, by (TOWN_AGES, size)."""
    rows, bands_2000, _ = town_records.ages_2000(sources)
    totals = census.town_totals(sources, [2000])[0]
    firsts = np.searchsorted(list(town_records.BANDS_2000), TOWN_AGES[:-1])
    by_row = np.add.reduceat(bands_2000, firsts, axis=1)[:, :-1]
    before = rows.control(totals[:, None], by_row)
    cells, children = (
        census.town_ages_2010(sources).sum(axis=1),
        census.town_children(sources, 2010),
    )
    under_40, middle, _ = np.add.reduceat(cells, np.searchsorted(AGES.lower, (0, 40, 65)), 1).T
    after = np.stack([children, under_40 - children, middle], axis=1)
    errors = np.hstack(
        [
            _constant_share_errors(sources, before, after),
            _aging_in_place_errors(sources, town_ages_2000(sources).sum(axis=1), cells),
        ]
    )
    # Towns that the 2000 table pools, or whose count was later corrected, have no true ages.
    usable = np.isclose(rows.spread(bands_2000.sum(axis=1)), totals, rtol=0.01)
    return _by_band_and_size(errors[usable], totals[usable])


def _errors_since_2010(sources: Sources) -> Floats:
    """Return ten years' errors for children and then OLDER_AGES, by size, less survey noise."""
    cells = census.town_ages_2010(sources).sum(axis=1)
    before, after = (census.town_children(sources, year)[:, None] for year in (2010, 2020))
    children = _by_band_and_size(_constant_share_errors(sources, before, after), cells.sum(axis=1))
    surveyed = town_records.surveyed_ages(sources, AGES.lower.tolist()).sum(axis=1)
    noisy = _by_band_and_size(_aging_in_place_errors(sources, cells, surveyed), cells.sum(axis=1))
    years = town_records.SURVEY_DATE - (2010 + _CENSUS_DAY)
    older = np.sqrt(np.maximum(noisy**2 - survey_noise(sources) ** 2, 0) * DECADE / years)
    return np.concatenate([children, older])


def survey_noise(sources: Sources) -> Floats:
    """Return the log gap between survey and census that 80% of towns stayed within in 2010.

    The result is by (OLDER_AGES, size).
    """
    frame = sources.csv("towns/acs_age_race_shares.csv")
    totals = sources.by_town(
        frame[frame["Five_Year_Range"] == _SURVEY_AROUND_2010], "Total_Population"
    )
    shares, _ = acs.town_age_shares(sources, _SURVEY_AROUND_2010)
    surveyed = totals[:, None] * shares @ np.greater_equal.outer(list(acs.TOWN_BANDS), OLDER_AGES)
    cells = census.town_ages_2010(sources).sum(axis=1)
    return _by_band_and_size(_log_gap(surveyed, older_people(cells)), cells.sum(axis=1))


def older_people(by_age_group: Floats) -> Floats:
    """Sum age groups, on the last axis, into the people of each of OLDER_AGES and over."""
    people: Floats = by_age_group @ np.greater_equal.outer(AGES.lower, OLDER_AGES)
    return people


def _constant_share_errors(sources: Sources, before: Floats, after: Floats) -> Floats:
    """Return the log errors, by (town, band), of keeping each town's share of its county."""
    return _log_gap(sources.counties.control(before, sources.counties.sum(after)), after)


def _aging_in_place_errors(sources: Sources, before: Floats, after: Floats) -> Floats:
    """Return the log errors, by (town, OLDER_AGES), of keeping each town's share of a cohort."""
    steps = DECADE // AGES.width
    aged = np.zeros_like(before)
    aged[:, steps:] = before[:, :-steps]
    aged[:, -1] += before[:, -steps:].sum(axis=1)
    projected = sources.counties.control(aged, sources.counties.sum(after))
    return _log_gap(older_people(projected), older_people(after))


def _log_gap(ours: Floats, actual: Floats) -> Floats:
    # Half a person keeps the gap finite where a survey found nobody.
    return np.log((ours + 0.5) / (actual + 0.5))


def _by_band_and_size(errors: Floats, people: Floats) -> Floats:
    return np.array([_Errors.pooled([(band, people, 1.0)]).by_size() for band in errors.T])
