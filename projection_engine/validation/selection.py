"""Choose the recommended method's weights, without the state's own 2010-20."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from projection_engine.arrays import Floats, Grouping
from projection_engine.build import history
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import Sources

_TENTHS = tuple(tenth / 10 for tenth in range(11))
_LARGE_COUNTY = 100_000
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
    counties, towns = _county_errors(sources), _town_errors(sources)
    carried_on, national_weight = min(counties, key=counties.__getitem__)
    trend_weight = min(towns, key=towns.__getitem__)
    return Selection(
        carried_on,
        national_weight,
        counties[carried_on, national_weight],
        counties[carried_on, 0],
        min(counties[part, 1] for part in _TENTHS),
        trend_weight,
        towns[trend_weight],
        towns[0],
    )


def _county_errors(sources: Sources) -> dict[tuple[float, float], float]:
    """Other states' large counties, launched in 2000 and 2010, given the nation's outcome."""
    people = history.other_counties(sources).people
    errors = dict.fromkeys(product(_TENTHS, _TENTHS), 0.0)
    launches = list(people)[1:-1]
    for year in launches:
        before, launch, after = (people[year + n * history.DECADE] for n in (-1, 0, 1))
        nation = Grouping.all_together(len(launch))
        cohorts = nation.control(history.by_cohort_change(before, launch, 1), nation.sum(after))
        cohorts, before, launch, after = (
            p.sum(axis=(1, 2)) for p in (cohorts, before, launch, after)
        )
        for carried_on, weight in errors:
            trend = history.by_share_trend(before, launch, nation, nation.sum(after), carried_on)
            blend = cohorts * (trend / cohorts) ** weight
            large = launch > _LARGE_COUNTY
            errors[carried_on, weight] += _mean_error(blend[large], after[large]) / len(launches)
    return errors


def _town_errors(sources: Sources) -> dict[float, float]:
    """The state's towns in each decade from 1970 to 2010, given their counties' outcomes."""
    years = census.census_years(_LAST_TOWN_CENSUS)
    totals, counties = census.town_totals(sources, years), sources.counties
    decades = list(zip(totals, totals[1:], totals[2:], strict=False))
    weights = [history.recency(year, years[-1]) for year in years[2:]]

    def error(weight: float, before: Floats, launch: Floats, after: Floats) -> float:
        ours = history.by_share_trend(before, launch, counties, counties.sum(after), weight)
        return _mean_error(ours, after)

    return {w: float(np.average([error(w, *d) for d in decades], weights=weights)) for w in _TENTHS}


def _mean_error(ours: Floats, actual: Floats) -> float:
    return float(100 * np.abs(ours / actual - 1).mean())
