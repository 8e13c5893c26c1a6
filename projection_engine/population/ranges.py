"""80% ranges, from the errors that past projections made at each size and horizon.

A town's error has three parts: its state's, which every town shares; its county's share of the
state; and its own share of the county, which nearby towns partly share. A region's range
combines its towns' parts, so it is narrower than their sum and wider than independent draws.
An age band adds two more: the error in its share of the county, and the town's own at that age.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.counts import is_counted_band
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.dataset.tables.accuracy import BROAD_AGES, HORIZONS, SIZES, TOWN_AGES
from projection_engine.demography.rounding import whole
from projection_engine.population.long_form import Axis, LongTable, Request, sum_by_place
from projection_engine.population.projection import Projection

_TYPICAL_BAND = 1 / len(BROAD_AGES)  # the share of a place for which age errors were measured
# Ages estimated for the launch start about as wrong as a projection of this many years.
_ESTIMATED_AGES_YEARS = 5


@dataclass(frozen=True, eq=False)
class Ranges:
    """Projected people and the ends of their 80% range, each by (place, year)."""

    low: Ints
    people: Ints
    high: Ints


def has_ranges(dataset: Dataset) -> bool:
    """Return whether the dataset has the past errors that ranges need."""
    return {"shared_errors", "town_errors", "age_errors"} <= dataset.grids.keys()


def ranges(
    result: Projection, places: Sequence[Place], years: Sequence[int], ages: AgeBand = EVERYONE
) -> Ranges:
    """Return the 80% ranges of an age band in some places and years."""
    return next(_ranges_by_band(result, places, years, [ages]))


def _ranges_by_band(
    result: Projection, places: Sequence[Place], years: Sequence[int], bands: Sequence[AgeBand]
) -> Iterator[Ranges]:
    """Yield each band's ranges, computing the variance of the totals only once."""

    def count(band: AgeBand) -> Ints:
        return sum_by_place(
            np.stack([result.interpolator.band(y, band).sum(-1) for y in years]), places
        )

    dataset, everyone = result.dataset, count(EVERYONE)
    members = np.zeros((len(places), len(dataset.launch)))
    for row, place in zip(members, places, strict=True):
        row[place.towns] = 1
    weights = members * dataset.launch.sum(axis=(1, 2))
    of_totals = np.stack([_variance_of_totals(dataset, weights, year) for year in years], axis=1)
    for ages in bands:
        people, variance = everyone, of_totals
        if ages != EVERYONE:
            people = count(ages)
            # A band that is nearly everyone has nearly the total's range.
            rest = 1 - people / np.maximum(everyone, 1)
            of_ages = np.stack(
                [_variance_of_ages(dataset, weights, ages, year) for year in years], axis=1
            )
            variance = of_totals + of_ages * np.minimum(rest / (1 - _TYPICAL_BAND), 1)
            if dataset.launch_year in years:
                counted = [is_counted_band(dataset, place, ages) for place in places]
                variance[counted, list(years).index(dataset.launch_year)] = 0
        spread: Floats = np.exp(np.sqrt(variance))
        yield Ranges(whole(people / spread), people, whole(spread * people))


def with_range(
    frame: pd.DataFrame, result: Projection, place: Place, ages: AgeBand = EVERYONE
) -> pd.DataFrame:
    """Add `low_80` and `high_80` for each row's `year`, if the dataset has past errors."""
    if not has_ranges(result.dataset):
        return frame
    ahead = frame["year"][frame["year"] >= result.dataset.launch_year]
    found = ranges(result, [place], ahead.tolist(), ages)
    return frame.assign(
        low_80=pd.Series(found.low[0], ahead.index, "Int64"),
        high_80=pd.Series(found.high[0], ahead.index, "Int64"),
    )


def range_of(result: Projection, place: Place, year: int, ages: AgeBand) -> tuple[int, int] | None:
    """Return the low and high ends of one 80% range, or None if the dataset has no ranges."""
    if not has_ranges(result.dataset):
        return None
    found = ranges(result, [place], [year], ages)
    return int(found.low[0, 0]), int(found.high[0, 0])


def total_error(dataset: Dataset, place: Place, year: int) -> float:
    """Return the log error that a place's total has an 80% chance of staying within."""
    weights = np.zeros((1, len(dataset.launch)))
    weights[0, place.towns] = dataset.launch[place.towns].sum(axis=(1, 2))
    return float(np.sqrt(_variance_of_totals(dataset, weights, year)[0]))


def table(result: Projection, request: Request) -> LongTable:
    """Return the `ranges` table."""
    years, bands = request.years or result.dataset.years, request.ages or [EVERYONE]
    cells = np.empty((3, len(request.places), len(years), len(bands)), dtype=np.int64)
    # A year at a time, since a result keeps only a few years by single age.
    for at, year in enumerate(years):
        for column, found in enumerate(_ranges_by_band(result, request.places, [year], bands)):
            cells[:, :, at, column] = found.low[:, 0], found.people[:, 0], found.high[:, 0]
    axes: list[Axis] = [{"year": years}, {"age": [band.label for band in bands]}]
    values = dict(zip(("low_80", "population", "high_80"), cells, strict=True))
    return LongTable(request.places, axes, values)


def _variance_of_totals(dataset: Dataset, weights: Floats, year: int) -> Floats:
    """Return the squared 80% log error of each place's total.

    `weights` has the launch population of each place's towns, by (place, town).
    """
    counties, shared = dataset.places.counties, dataset.grid("shared_errors")
    towns = dataset.launch.sum(axis=(1, 2))
    county_people, by_size = counties.sum(towns), dataset.grid("town_errors")["error"]
    ahead = _horizon_of(dataset, year)
    town_years = ahead if "town_observed" in dataset.grids else year - dataset.launch_year
    shares = ratio(weights, weights.sum(axis=1, keepdims=True)).T

    # A county as small as a town is as uncertain as one.
    county = np.maximum(
        _at_horizon(shared["county"], ahead), at_size(_at_horizon(by_size, ahead), county_people)
    )
    in_county, of_state = counties.sum(shares), county_people[:, None] / towns.sum()
    # Counties' shares sum to 1, so only a mix that differs from the state's is at risk.
    between = (((in_county - of_state) * county[:, None]) ** 2).sum(axis=0)

    within = _within_counties(dataset, weights, _at_horizon(by_size, town_years), town_years)
    return _at_horizon(shared["state"], ahead) ** 2 + between + within


def _within_counties(dataset: Dataset, weights: Floats, by_size: Floats, years: float) -> Floats:
    """Return the squared error that places take from their towns' shares of their counties."""
    counties, towns = dataset.places.counties, dataset.launch.sum(axis=(1, 2))
    shares = ratio(weights, weights.sum(axis=1, keepdims=True)).T
    own = shares * at_size(by_size, towns)[:, None]
    correlation = np.interp(years, HORIZONS, dataset.grid("shared_errors")["neighbours"])
    within = correlation * counties.sum(own) ** 2 + (1 - correlation) * counties.sum(own**2)
    outside = np.maximum(1 - ratio(counties.sum(weights.T), counties.sum(towns)[:, None]), 0)
    squares: Floats = (within * outside).sum(axis=0)
    return squares


def _horizon_of(dataset: Dataset, year: int) -> float:
    """Return the horizon at which to read a year's error.

    Both ends of an observed period are known, so within it the error is a Brownian bridge's.
    """
    launch, latest = dataset.launch_year, dataset.first_change_year
    return (
        year - latest if year >= latest else (year - launch) * (latest - year) / (latest - launch)
    )


def _variance_of_ages(dataset: Dataset, weights: Floats, ages: AgeBand, year: int) -> Floats:
    """Return the squared error that an age band has beyond its place's total."""
    single = np.arange(dataset.ages.open_age + 1)[ages.years]
    head_start = _ESTIMATED_AGES_YEARS * (dataset.tables["population"].kind != "count")
    years = year - dataset.launch_year + head_start

    def by_size(table: str, bands: Ints) -> Floats:
        errors: Floats = _at_horizon(dataset.grid(table)["error"], years)[bands].mean(axis=0)
        return errors

    of_counties = by_size("age_errors", np.searchsorted(BROAD_AGES, single, side="right") - 1)
    if "town_age_errors" not in dataset.grids:
        # Without towns' own errors, a town is taken to be like a county of its size.
        return at_size(of_counties, weights.sum(axis=1)) ** 2

    counties = dataset.places.counties
    in_its_counties = counties.sum(dataset.launch).sum(axis=(1, 2)) @ (counties.sum(weights.T) > 0)
    # The errors at 65 and over already include the oldest ages.
    firsts = TOWN_AGES if ages.low >= TOWN_AGES[-1] else TOWN_AGES[:-1]
    of_towns = by_size("town_age_errors", np.searchsorted(firsts, single, side="right") - 1)
    # A town's error at an age includes the error in its total, which is counted apart.
    of_totals = _at_horizon(dataset.grid("town_errors")["error"], years)
    beyond_total = np.sqrt(np.maximum(of_towns**2 - of_totals**2, 0))
    own = _within_counties(dataset, weights, beyond_total, years)
    return at_size(of_counties, in_its_counties) ** 2 + own


def _at_horizon(by_horizon: Floats, years: float) -> Floats:
    """Interpolate errors to a horizon. Their squares grow linearly, also past the last one."""
    squares = np.concatenate([np.zeros_like(by_horizon[:1]), by_horizon**2])
    position = max(years, 0) / HORIZONS[0]
    at = min(int(position), len(HORIZONS) - 1)
    return np.sqrt(np.maximum(squares[at] + (position - at) * (squares[at + 1] - squares[at]), 0))


def at_size(by_size: Floats, people: Floats) -> Floats:
    """Interpolate errors by size class to places of these sizes."""
    return np.interp(np.log(np.maximum(people, 1)), np.log(SIZES), by_size)
