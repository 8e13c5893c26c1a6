"""The kinds of home that a scenario can build: structure, tenure, bedrooms and age restriction."""

from collections.abc import Mapping

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.folder import load_dataset
from projection_engine.dataset.model import Dataset, Grid
from projection_engine.dataset.tables.home_residents import BEDROOMS, HOME_STRUCTURES
from projection_engine.dataset.tables.housing import TENURES

__all__ = ["BEDROOMS", "HOME_STRUCTURES"]

SPREADS = ("households", "permits", "zoning", "pipeline", "committed")
RESIDENTS_SOURCE = (
    "Voicu and Listokin, Rutgers Center for Urban Policy Research, from the American Community "
    "Survey of 2017-2021"
)
# About the state's homes built in 2000-2021.
SINGLE_FAMILY_MIX = {"detached": 0.8, "attached": 0.2}
MULTIFAMILY_MIX = {"2 to 4": 0.1, "5 to 49": 0.45, "50 or more": 0.45}


def residents_table(dataset: Dataset, name: str) -> Grid:
    """Return `home_residents` or `home_rates`. An older dataset uses the bundled one's."""
    bundled = load_dataset() if name not in dataset.grids else dataset
    return (bundled if bundled.ages == dataset.ages else dataset).grid(name)


def mix_of_kinds(
    dataset: Dataset,
    *,
    multifamily_share: float,
    structure: str | None = None,
    tenure: str | None = None,
    bedrooms: Mapping[str, float] | None = None,
    age_restricted: bool = False,
) -> Floats:
    """Return shares of homes by (age restriction, structure, tenure, bedrooms).

    Whatever is not given follows the state's newer homes of each structure.
    """
    by_structure = {
        name: share * (1 - multifamily_share) for name, share in SINGLE_FAMILY_MIX.items()
    }
    by_structure |= {name: share * multifamily_share for name, share in MULTIFAMILY_MIX.items()}
    if structure:
        by_structure = {structure: 1.0}
    # The sliver lets a user choose a kind that the survey found none of.
    usual = residents_table(dataset, "home_rates")["share"][0, int(age_restricted)] + 1e-9
    if tenure:
        usual = usual * np.array([name == tenure for name in TENURES])[:, None]
    if bedrooms:
        chosen = np.array([bedrooms.get(count, 0) for count in BEDROOMS])
        usual = chosen * ratio(usual, usual.sum(axis=1, keepdims=True))
    weights = np.array([by_structure.get(name, 0) for name in HOME_STRUCTURES])
    mix = np.zeros((2, *usual.shape))
    mix[int(age_restricted)] = usual * (weights / usual.sum(axis=(1, 2)))[:, None, None]
    return mix
