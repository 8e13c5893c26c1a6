"""Choose the recommended method's weights, without the state's own 2010-20."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build import history
from projection_engine.build.county_trend import TENTHS, best_carried_on, mean_error
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import Sources
from projection_engine.methods.parts.counties import NATIONAL_WEIGHT

_LAST_TOWN_CENSUS = 2010


@dataclass(frozen=True)
class Selection:
    """The best weights, and mean absolute percentage errors with and without them."""

    carried_on: float
    national_weight: float
    county_error: float
    county_error_of_cohorts_alone: float
    county_error_of_trend_alone: float
    trend_weight: float
    town_error: float
    town_error_of_constant_shares: float


def select(sources: Sources) -> Selection:
    """The county figures use only the censuses that `sources` had by its `as_of`."""
    people, towns = history.other_counties(sources).people, _town_errors(sources)
    carried_on = best_carried_on(people)
    trend_weight = min(towns, key=towns.__getitem__)
    return Selection(
        carried_on,
        NATIONAL_WEIGHT,
        mean_error(people, carried_on, NATIONAL_WEIGHT),
        mean_error(people, carried_on, 0),
        min(mean_error(people, part, 1) for part in TENTHS),
        trend_weight,
        towns[trend_weight],
        towns[0],
    )


def _town_errors(sources: Sources) -> dict[float, float]:
    """The state's towns in each decade from 1970 to 2010, given their counties' outcomes."""
    years = census.census_years(_LAST_TOWN_CENSUS)
    totals, counties = census.town_totals(sources, years), sources.counties
    decades = list(zip(totals, totals[1:], totals[2:], strict=False))
    weights = [history.recency(year, years[-1]) for year in years[2:]]

    def error(weight: float, before: Floats, launch: Floats, after: Floats) -> float:
        ours = history.by_share_trend(before, launch, counties, counties.sum(after), weight)
        return _mean_error(ours, after)

    return {w: float(np.average([error(w, *d) for d in decades], weights=weights)) for w in TENTHS}


def _mean_error(ours: Floats, actual: Floats) -> float:
    return float(100 * np.abs(ours / actual - 1).mean())
