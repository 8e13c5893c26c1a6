"""Age cohorts, add births, and carry a trend forward.

A cohort is indexed by its age group at the period's end, so cohort 0 is born in the period.
Deaths have one more entry: the last two groups die at their own rates before they merge.
"""

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio

# A place of this size gives its own age pattern and trend half the weight.
HALF_WEIGHT_PEOPLE = 500
# Between censuses a place can change by this factor, plus this many people.
_MAX_CHANGE, _FEW = 5, 500


def at_risk(start: Floats, births: Floats) -> Floats:
    """Return everyone who could die in the period: the newborn, then each age at its start."""
    return np.concatenate([births[..., None], start], axis=-1)


def merge_oldest(by_start_age: Floats) -> Floats:
    """Merge the last two age groups, which end the period together in the open one."""
    cohorts = by_start_age[..., :-1].copy()
    cohorts[..., -1] += by_start_age[..., -1]
    return cohorts


def mean_women(start: Floats, end: Floats) -> Floats:
    """Return the women of each age, averaged over the period."""
    return (start[..., FEMALE, :] + end[..., FEMALE, :]) / 2


def sex_shares(boys_per_girl: float) -> Floats:
    """Return the shares of births that are girls and boys."""
    return np.array([1.0, boys_per_girl]) / (1 + boys_per_girl)


def by_sex(births_by_mother: Floats, shares: Floats) -> Floats:
    """Sum births over the mothers' ages, and split them by sex."""
    births: Floats = births_by_mother.sum(axis=-1, keepdims=True) * shares
    return births


def credibility(people: Floats) -> Floats:
    """Return the weight, from 0 to 1, that a place of this size gives to its own data."""
    return ratio(people, people + HALF_WEIGHT_PEOPLE)


def excess_growth(before: Floats, after: Floats, parents: Grouping) -> Floats:
    """Return each place's log growth less its parent's, shrunk where the place is small."""
    return np.log(parents.shares(after + 1) / parents.shares(before + 1)) * credibility(after)


def comparable(before: Floats, after: Floats) -> NDArray[np.bool_]:
    """Return whether each place's change between two censuses is believable.

    A larger change can only be a new border, a new town or an error.
    """
    return np.maximum(before, after) <= _MAX_CHANGE * np.minimum(before, after) + _FEW
