"""MAPC's rule for who lives in group quarters, and so who lives in households."""

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN
from projection_engine.errors import InputError

_HELD_AGES = (15, 24)


def held_ages(dataset: Dataset) -> NDArray[np.bool_]:
    """Return which age groups are students', whose number in group quarters is held constant."""
    return dataset.ages.coverage(*_HELD_AGES) > 0


def missed_students(dataset: Dataset) -> Floats:
    """Return the dormitory residents whom the latest estimates add to the census, by cell.

    They are a correction and no growth: they do not age in place, have children or need homes.
    """
    if not {"observed", "town_observed", "group_quarters"} <= dataset.grids.keys():
        return np.zeros_like(dataset.launch)
    observed = dataset.grid("town_observed")
    # A launch population that a user imported may hold them already.
    gained = np.maximum(observed["population"] - dataset.launch.sum(axis=(1, 2)), 0)
    dormitories = dataset.grid("group_quarters")["population"] * held_ages(dataset)
    per_bed = ratio(np.minimum(observed["missed_students"], gained), dormitories.sum(axis=(1, 2)))
    return dormitories * per_bed[:, None, None]


def in_group_quarters(dataset: Dataset, people: Floats) -> Floats:
    """Return those in group quarters: the launch's number at student ages, else its share."""
    at_launch = dataset.grid("group_quarters")["population"]
    if (too_many := at_launch > dataset.launch).any():
        town, _, age = np.argwhere(too_many)[0]
        raise InputError(
            f"group_quarters.csv gives {dataset.places.at_level(TOWN)[town].name} more people "
            f"aged {dataset.ages.labels[age]} than population.csv does."
        )
    held = held_ages(dataset)
    return np.where(held, np.minimum(at_launch, people), people * ratio(at_launch, dataset.launch))
