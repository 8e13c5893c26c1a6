"""A second opinion on each county's total: the nation's growth, plus a fading part of its own.

Cohort models repeat a county's last decade of migration for ever, but fast and slow growers both
tend back to the nation's pace. The average of the two views beats either alone.
"""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.trends import comparable
from projection_engine.methods.parts.alignment import close_gap, observed_steps

CARRIED_ON = 0.2  # of a county's growth above the nation's, from one decade to the next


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
    """The counties' `end`, moved by `weight` towards the trend's totals, through movers' ages."""
    nation, step = _nation(dataset), dataset.step
    decades = max(end_year - step / 2 - dataset.first_change_year, 0) / 10
    growth = (
        nation[end_year] - nation[end_year - step] + step * excess * CARRIED_ON ** (decades + 0.5)
    )
    cohorts, trend = end.sum(axis=(1, 2)), start.sum(axis=(1, 2)) * np.exp(growth)
    return close_gap(dataset, end, cohorts * ratio(trend, cohorts, 1.0) ** weight)


def _nation(dataset: Dataset) -> dict[int, float]:
    table = dataset.grid("nation_totals")
    return dict(zip(table.years, np.log(table["population"]).tolist(), strict=True))
