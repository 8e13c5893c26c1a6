"""Estimate the base decade as it was seen before the census that ends it."""

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build.base_decade import BaseDecade, base_decade
from projection_engine.build.sources import census, towns
from projection_engine.demography.raking import fit_margins
from projection_engine.demography.residual import averaged, interpolated

_START, _MIDDLE, _LAST_ESTIMATE, _END = 2010, 2015, 2019, 2020
_APRIL_TO_JULY = 0.25


def has_estimates(base: BaseDecade) -> bool:
    """Return whether the sources hold estimates that were made before this launch's census."""
    return base.launch_year == _END


def town_cells(base: BaseDecade, own_base: Floats) -> Floats:
    """Return the people by (start, middle or end of the decade, town, sex, age).

    Towns flagged in `own_base` ignore the estimated ages.
    """
    sources, counties = base.sources, base.sources.counties
    if not has_estimates(base):
        # The sources' estimates for earlier decades were revised to meet the next count.
        return _between_censuses(base)

    def fitted(ages: Floats, people: Floats) -> Floats:
        people = counties.control(people, ages.sum(axis=(1, 2)))
        return fit_margins(base.earlier + 0.1, counties, ages, people)

    middle = fitted(census.county_ages(sources, _MIDDLE), towns.estimates(sources, _MIDDLE))
    end = fitted(
        extrapolated(base.county_cells[0], census.county_ages(sources, _LAST_ESTIMATE)),
        extrapolated(base.earlier.sum(axis=(1, 2)), towns.estimates(sources, _LAST_ESTIMATE)),
    )
    own = _on_earlier_rates(base, counties.sum(middle).sum(axis=(1, 2)))
    return np.where(own_base[:, None, None] > 0, own, np.stack([base.earlier, middle, end]))


def extrapolated(counted: Floats, last_estimate: Floats) -> Floats:
    """Extend the line from one census through the last July estimate to the next census."""
    elapsed = _LAST_ESTIMATE + _APRIL_TO_JULY - _START
    return np.maximum(counted + (last_estimate - counted) * (_END - _START) / elapsed, 0)


def _between_censuses(base: BaseDecade) -> Floats:
    """Stack both censuses with their midpoint, controlled to the counties' mid-decade estimates."""
    middle = base.sources.counties.control(
        interpolated(base.earlier, base.launch)[1], base.county_cells[1]
    )
    return np.stack([base.earlier, middle, base.launch])


def _on_earlier_rates(base: BaseDecade, county_totals: Floats) -> Floats:
    """Carry the count forward on the previous decade's migration, scaled at mid-decade."""
    counties, before = base.sources.counties, base_decade(base.sources, _START)
    rate = averaged(*before.events.residual(_between_censuses(before)))["rate"]

    def carried(half: int, start: Floats) -> Floats:
        cohorts, deaths = base.events.of_towns(half, start)
        return np.maximum(cohorts * (1 + rate) - deaths, 0)

    middle = carried(0, base.earlier)
    middle *= counties.spread(county_totals / counties.sum(middle).sum(axis=(1, 2)))[:, None, None]
    return np.stack([base.earlier, middle, carried(1, middle)])
