"""Estimate who moves into a single-family and a multi-family home."""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.build.sources import acs
from projection_engine.build.sources.folder import AGES, Sources, in_groups
from projection_engine.dataset.tables.housing import HOUSEHOLDER_AGES
from projection_engine.demography.raking import band_of

_CHILDREN = AGES.lower < 20
_ADULTS_IN_NON_FAMILY, _WITH_ROOMMATES = 1.15, 1.7  # assumed, for the settled and the young
_SETTLED_FROM = 30  # younger adults who move are mostly leaving a family home, not joining one


def residents(
    sources: Sources, heads: Floats, at_home: Floats, structures: Floats, birth_rates: Floats
) -> tuple[Floats, Floats]:
    """For one home of each kind: people by (kind, sex, age), heads by (kind, tenure, age, type).

    `heads` are the state's by (tenure, age, type), and `at_home` its people by (sex, age).
    """
    single = structures[:, band_of(AGES.lower, HOUSEHOLDER_AGES), 0]
    by_kind = heads * np.stack([single, 1 - single])[..., None]
    movers, people = acs.national_movers(sources, acs.mover_years(sources))
    moving = in_groups(movers.sum(axis=0)) / in_groups(people.sum(axis=0))
    new_heads = by_kind * moving[:, None]
    new_heads /= new_heads.sum(axis=(1, 2, 3), keepdims=True)

    adults = np.einsum("knaf,af->ka", new_heads, _adults_per_household(heads, at_home.sum(axis=0)))
    per_family = _children_per_family(heads, at_home.sum(axis=0), birth_rates)
    # Families with children move less often than others of their age.
    movers_children = new_heads[..., 0].sum(axis=1) @ per_family
    expected = (heads[..., 0].sum(axis=0) * moving) @ per_family
    seen = at_home.sum(axis=0) * np.minimum.accumulate(moving)
    children = movers_children * np.minimum(ratio(seen, expected), 1)
    return (adults + children)[:, None] * at_home / at_home.sum(axis=0), new_heads


def _adults_per_household(heads: Floats, at_home: Floats) -> Floats:
    """(age, type). A family's other adults are those left over at the settled ages."""
    settled = AGES.lower >= _SETTLED_FROM
    families, others = heads[:, settled].sum(axis=(0, 1))
    in_non_family = np.where(settled, _ADULTS_IN_NON_FAMILY, _WITH_ROOMMATES)
    in_family = (at_home[settled].sum() - _ADULTS_IN_NON_FAMILY * others) / families
    return np.stack([np.full(len(AGES), in_family), in_non_family], axis=-1)


def _children_per_family(heads: Floats, at_home: Floats, birth_rates: Floats) -> Floats:
    """(householder's age, child's age): the state's children, placed by their mothers' ages."""
    parent, child = np.indices((len(AGES), len(AGES)))
    born_at = np.maximum(parent - child, 0)
    # A child's group spans two of the parent's, and householders are a little older than mothers.
    likely = birth_rates[born_at] + birth_rates[np.maximum(born_at - 1, 0)]
    weights = likely * at_home[:, None] * _CHILDREN
    families = heads[..., 0].sum(axis=0)
    # Young parents who head no family live with older relatives.
    weights *= np.minimum(2 * families / at_home, 1)[:, None]
    return ratio(ratio(weights, weights.sum(axis=0)) * at_home, families[:, None])
