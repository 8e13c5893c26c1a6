"""Older adults: who lives alone, who lives in group quarters, and who could care for them."""

import numpy as np

from projection_engine.arrays import SEXES, Floats, Ints, ratio
from projection_engine.dataset.caching import per_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.tables.housing import HOUSEHOLDER_AGES, TYPES
from projection_engine.demography.raking import band_of
from projection_engine.housing.breakdowns import size_and_income_shares
from projection_engine.results.homes import Homes

_NON_FAMILY = TYPES.index("non-family")


def living_alone(homes: Homes, year: int) -> Ints:
    """Return the people who live alone, by (town, sex, age).

    They are the `households` table's households of one person, split between the sexes by how
    often each lives alone at that age.
    """
    dataset = homes.model.dataset
    rates = dataset.grid("living_alone_rates")["rate"]
    non_family = homes.exact_households(year)[..., _NON_FAMILY]
    alone = np.einsum("tna,tna->ta", non_family, _share_of_one_person(dataset))
    at_home = np.maximum(homes.run.people(year) - homes.exact_group_quarters(year), 0)
    usual = at_home * rates
    women = alone * ratio(usual[:, 0], usual[:, 0] + usual[:, 1], 1 / len(SEXES))
    # Where one sex has too few people for its part, the other takes the rest.
    women = np.minimum(np.maximum(women, alone - at_home[:, 1]), at_home[:, 0])
    exact = np.stack([women, np.minimum(alone - women, at_home[:, 1])], axis=1)
    return homes.whole_people(exact, year)


@per_dataset
def _share_of_one_person(dataset: Dataset) -> Floats:
    """Return it among non-family households, by (town, tenure, age)."""
    shares = size_and_income_shares(dataset, dataset.places.state.towns)
    by_band = shares[:, :, :, _NON_FAMILY, 0].sum(axis=-1)
    return by_band[..., band_of(dataset.ages.lower, HOUSEHOLDER_AGES)]
