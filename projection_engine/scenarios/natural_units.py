"""A set of towns' rates in the units that people quote. `towns` weights each by 0 or 1."""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.demography.cohorts import at_risk, mean_women
from projection_engine.demography.ledger import Period
from projection_engine.demography.life_table import life_expectancy


def fertility_by_age(fertility: Floats, baseline: Period, towns: Floats) -> Floats:
    """The towns' rates as one schedule, whose sum is their total fertility rate."""
    return _mean(fertility, mean_women(baseline.start, baseline.end), towns)


def hazard_by_age(death_hazard: Floats, baseline: Period, towns: Floats) -> Floats:
    return _mean(death_hazard, at_risk(baseline.start, baseline.births), towns)


def years_of_life(hazard: Floats, step: int) -> float:
    """Life expectancy at birth, the mean of the two sexes'."""
    return float(life_expectancy(np.exp(-hazard), step).mean())


def _mean(rates: Floats, people: Floats, towns: Floats) -> Floats:
    # The baseline's people are the weights, so that a level does not depend on its own effects.
    chosen = towns > 0
    weights = people[chosen] + 1e-9
    return ratio((rates[chosen] * weights).sum(axis=0), weights.sum(axis=0))
