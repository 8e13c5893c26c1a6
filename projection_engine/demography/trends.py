"""Growth relative to a parent's, and how much of it carries on."""

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio

# A place of this size has its own age pattern and trend half believed.
HALF_TRUSTED_PEOPLE = 500


def trust(people: Floats) -> Floats:
    return ratio(people, people + HALF_TRUSTED_PEOPLE)


def excess_growth(before: Floats, after: Floats, parents: Grouping) -> Floats:
    """Each place's log growth less its parent's, shrunk where the place is small."""
    return np.log(parents.shares(after + 1) / parents.shares(before + 1)) * trust(after)
