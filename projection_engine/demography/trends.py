"""Growth relative to a parent's, and how much of it carries on."""

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats, Grouping, ratio

# A place of this size has its own age pattern and trend half believed.
HALF_TRUSTED_PEOPLE = 500
_MOST_CHANGE, _FEW = 5, 500  # times, and people, between censuses


def trust(people: Floats) -> Floats:
    return ratio(people, people + HALF_TRUSTED_PEOPLE)


def excess_growth(before: Floats, after: Floats, parents: Grouping) -> Floats:
    """Each place's log growth less its parent's, shrunk where the place is small."""
    return np.log(parents.shares(after + 1) / parents.shares(before + 1)) * trust(after)


def comparable(before: Floats, after: Floats) -> NDArray[np.bool_]:
    """False where the change between censuses can only be a new border, a new town or an error."""
    return np.maximum(before, after) <= _MOST_CHANGE * np.minimum(before, after) + _FEW
