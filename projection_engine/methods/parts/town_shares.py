"""Towns as shares of their counties."""

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.demography.fitting import fit_margins
from projection_engine.demography.trends import comparable, excess_growth, trust


def share_trend(dataset: Dataset) -> Floats:
    """Each town's log growth a year, less its county's, between the last two censuses."""
    census = dataset.grid("census_totals")
    if len(census.years) < 2:
        return np.zeros(len(dataset.launch))
    before, after = census["population"][-2:]
    years = census.years[-1] - census.years[-2]
    usable = comparable(before, after)
    growth = excess_growth(before * usable, after * usable, dataset.places.counties) / years
    return np.where(usable, growth, 0.0)


def age_pattern(dataset: Dataset) -> Floats:
    """Each town's share of its county's cells at the launch, with chance gaps filled in."""
    counties, launch = dataset.places.counties, dataset.launch
    totals = launch.sum(axis=(1, 2))
    # Smoothing over sex keeps a small town's ages, and drops what is only noise.
    both_sexes = counties.shares(launch.sum(axis=1, keepdims=True) + 0.5)
    own = trust(totals)[:, None, None]
    return own * counties.shares(launch) + (1 - own) * both_sexes


def share_counties(
    dataset: Dataset, pattern: Floats, county_cells: Floats, town_totals: Floats
) -> Floats:
    """Towns that keep their pattern, sum to their counties, and stand in the given proportions."""
    counties = dataset.places.counties
    totals = counties.control(town_totals, county_cells.sum(axis=(1, 2)))
    return fit_margins(pattern, counties, county_cells, totals)
