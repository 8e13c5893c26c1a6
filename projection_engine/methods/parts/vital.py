"""The dataset's fertility and survival for a period, and the towns' births and deaths."""

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import mean_women
from projection_engine.demography.life_table import survival_ratios


def town_birth_rates(dataset: Dataset) -> Floats:
    """Return births a year per woman at the launch: the towns' own, or else an estimate."""
    if "town_fertility" in dataset.grids:
        return dataset.grid("town_fertility")["rate"]
    county = dataset.places.counties.spread(dataset.grid("fertility")["rate"])
    return county * dataset.grid("town_factors")["fertility"][:, None]


def town_death_rates(dataset: Dataset) -> Floats:
    """Return deaths a year per person at the launch: the towns' own, or else their counties'."""
    if "town_mortality" in dataset.grids:
        return dataset.grid("town_mortality")["rate"]
    return dataset.places.counties.spread(dataset.grid("mortality")["rate"])


def county_fertility(dataset: Dataset, end_year: int) -> Floats:
    """Return births per woman over a period, on the dataset's trend, by (county, age)."""
    return _fertility(dataset, dataset.grid("fertility")["rate"], end_year)


def town_fertility(dataset: Dataset, end_year: int) -> Floats:
    """Return births per woman over a period, on the dataset's trend, by (town, age)."""
    return _fertility(dataset, town_birth_rates(dataset), end_year)


def county_survival(dataset: Dataset, end_year: int) -> Floats:
    """Return the counties' survival ratios for a period, on the dataset's trend."""
    return _survival(dataset, dataset.grid("mortality")["rate"], end_year)


def town_survival(dataset: Dataset, end_year: int) -> Floats:
    """Return the towns' survival ratios for a period: their own, or else their counties'."""
    if "town_mortality" in dataset.grids:
        return _survival(dataset, town_death_rates(dataset), end_year)
    return dataset.places.counties.spread(county_survival(dataset, end_year))


def town_births(dataset: Dataset, county_births: Floats, start: Floats, end: Floats) -> Floats:
    """Share each county's births, by mother's age, among its towns' women."""
    weights = mean_women(start, end) * town_birth_rates(dataset)
    return dataset.places.counties.control(weights, county_births)


def _fertility(dataset: Dataset, annual: Floats, end_year: int) -> Floats:
    rates = dataset.step * annual * dataset.grid("fertility_trend").at(end_year, "factor")
    # The newborn are stepped last, so they cannot be mothers.
    return np.where(dataset.ages.lower > 0, rates, 0.0)


def _survival(dataset: Dataset, annual: Floats, end_year: int) -> Floats:
    trend = dataset.grid("mortality_trend").at(end_year, "factor")
    return survival_ratios(annual * trend, dataset.step)
