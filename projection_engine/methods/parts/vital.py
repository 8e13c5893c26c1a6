"""The dataset's fertility and survival for a period, and the towns' births and deaths."""

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import mean_women
from projection_engine.demography.life_table import survival_ratios


def county_fertility(dataset: Dataset, end_year: int) -> Floats:
    """Births per woman over the period, by (county, age)."""
    trend = dataset.grid("fertility_trend").at(end_year, "factor")
    rates = dataset.step * dataset.grid("fertility")["rate"] * trend
    # The newborn are stepped last, so they cannot be mothers.
    return np.where(dataset.ages.lower > 0, rates, 0.0)


def county_survival(dataset: Dataset, end_year: int) -> Floats:
    trend = dataset.grid("mortality_trend").at(end_year, "factor")
    return survival_ratios(dataset.grid("mortality")["rate"] * trend, dataset.step)


def town_births(dataset: Dataset, county_births: Floats, start: Floats, end: Floats) -> Floats:
    """Share each county's births, by mother's age, among its towns' women."""
    weights = mean_women(start, end) * dataset.grid("town_factors")["fertility"][:, None]
    return dataset.places.counties.control(weights, county_births)
