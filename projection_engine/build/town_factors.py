"""Estimate how towns differ from their counties in births and in moves, from their own records."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import Floats, Grouping
from projection_engine.build.sources import towns
from projection_engine.build.sources.folder import Sources
from projection_engine.demography.fitting import shrunk_ratio

_HALF_WEIGHT_BIRTHS = 20


def fertility_factors(
    sources: Sources, county_rates: Floats, women: Floats, years: Sequence[int]
) -> Floats:
    """Return each town's recorded births over those that its women imply at its county's rates."""
    counties, births = sources.counties, towns.births(sources, years).sum(axis=1)
    implied = (women * counties.spread(county_rates)).sum(axis=-1)
    expected = counties.control(implied, counties.sum(births))
    return shrunk_ratio(births, expected, _HALF_WEIGHT_BIRTHS)


def mover_factors(sources: Sources, people: Floats, rates: Floats, *columns: str) -> Floats:
    """Return each town's surveyed movers over those that its ages imply at its county's `rates`.

    `columns` name the kinds of mover to count. Before the survey, every town is like its county.
    """
    counties = sources.counties
    if not sources.has(towns.MOVERS):
        return np.ones(len(people))
    surveyed = np.sum([towns.movers(sources, column) for column in columns], axis=0)
    # The survey's own town totals are noisy, so its rates are put on the counted people.
    surveyed *= people.sum(axis=(1, 2))[:, None] / towns.movers(sources, "population")
    implied = (people * counties.spread(rates)).sum(axis=(1, 2))
    factors = shrunk_survey_ratio(surveyed, implied, counties)
    return factors * counties.spread(counties.sum(implied) / counties.sum(implied * factors))


def shrunk_survey_ratio(surveyed: Floats, implied: Floats, parents: Grouping) -> Floats:
    """Pool two survey windows, and return each place's ratio to what `implied` gives it.

    The gap between the windows measures the survey's noise, and what is left of the ratios'
    spread is real. Each ratio is drawn toward 1 by the noise's share of the two.
    """
    pooled = surveyed.mean(axis=1)
    expected = parents.control(implied, parents.sum(pooled)) + 1e-6
    first, second = (parents.control(window, parents.sum(pooled)) for window in surveyed.T)
    noise_per_mover = ((first - second) ** 2 / 4 / expected).mean()
    spread = ((pooled - expected) ** 2 / expected).mean()
    real_variance = max(spread - noise_per_mover, 1e-6) / expected.mean()
    return shrunk_ratio(pooled, expected, noise_per_mover / real_variance)
