"""A second view of a county's total: the nation's growth, plus a fading part of the county's gap.

The recommended method averages it with the cohort model, so that neither decides the total alone.
"""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import comparable
from projection_engine.methods.parts.alignment import close_gap, observed_steps

# A plain average, not a fitted weight: once the part carried on is fitted, every weight errs
# about equally (build/county_trend.py).
NATIONAL_WEIGHT = 0.5
# For a dataset with no county_trend table: what US counties of 1990-2020 give.
CARRIED_ON = 0.7


def carried_on(dataset: Dataset) -> float:
    """The part of the gap between a county's growth and the nation's that lasts a decade."""
    table = dataset.grids.get("county_trend")
    return CARRIED_ON if table is None else float(table["value"][0])


def part_remaining(per_decade: float, years: float) -> float:
    """The part of the gap left `years` after the record ends. It fades from mid-decade."""
    return float(per_decade ** (years / 10 + 0.5))


def excess_a_year(dataset: Dataset, recent_weight: float) -> Floats:
    """Each county's log growth less the nation's, over the last decade and any years since."""
    counties, nation = dataset.places.counties, _nation(dataset)
    census = dataset.grid("census_totals")
    start, launch = census.years[-2], dataset.launch_year
    before, after = census.at(start, "population"), dataset.launch.sum(axis=(1, 2))
    people = counties.sum(after)
    earlier = counties.sum(np.where(comparable(before, after), before, after))
    growth = np.log((people + 1) / (earlier + 1))
    excess = (growth - nation[launch] + nation[start]) / (launch - start)
    if "observed" not in dataset.grids:
        return excess
    own = np.log(dataset.grid("observed")["population"] / people) / observed_steps(dataset)
    recent = (own - nation[dataset.years[1]] + nation[launch]) / dataset.step
    return excess + recent_weight * (recent - excess)


def averaged(
    dataset: Dataset, start: Floats, end: Floats, excess: Floats, end_year: int, weight: float
) -> Floats:
    """The counties' `end`, moved by `weight` toward the trend's totals, through movers' ages."""
    nation, step = _nation(dataset), dataset.step
    years = max(end_year - step / 2 - dataset.first_change_year, 0)
    gap = step * excess * part_remaining(carried_on(dataset), years)
    growth = nation[end_year] - nation[end_year - step] + gap
    cohorts, trend = end.sum(axis=(1, 2)), start.sum(axis=(1, 2)) * np.exp(growth)
    return close_gap(dataset, end, cohorts * ratio(trend, cohorts, 1.0) ** weight)


def _nation(dataset: Dataset) -> dict[int, float]:
    table = dataset.grid("nation_totals")
    return dict(zip(table.years, np.log(table["population"]).tolist(), strict=True))
