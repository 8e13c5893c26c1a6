"""MAPC's rule for who lives in group quarters, and so who lives in households."""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN
from projection_engine.errors import InputError

_HELD_AGES = (15, 24)


def in_group_quarters(dataset: Dataset, people: Floats) -> Floats:
    """Of the towns' people: the launch's number at student ages, and its share at the others."""
    at_launch = dataset.grid("group_quarters")["population"]
    if (too_many := np.argwhere(at_launch > dataset.launch)).size:
        town, _, age = too_many[0]
        raise InputError(
            f"group_quarters.csv gives {dataset.places.at_level(TOWN)[town].name} more people "
            f"aged {dataset.ages.labels[age]} than population.csv does."
        )
    held = dataset.ages.coverage(*_HELD_AGES) > 0
    return np.where(held, np.minimum(at_launch, people), people * ratio(at_launch, dataset.launch))
