"""Homes that a scenario builds, and the people who fill them."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import SEXES, Floats, ratio
from projection_engine.housing.model import HouseholdModel, heads


@dataclass(frozen=True, eq=False)
class Built:
    """What `new_homes` added to the towns that build, in one year."""

    homes: Floats  # (town, tenure, structure), occupied or not
    households: Floats  # (town, tenure, age, type)
    people: Floats  # (town, sex, age)


@dataclass(frozen=True, eq=False)
class Occupants:
    """Those of some towns' new homes, if all had just moved in."""

    people: Floats  # (town, sex, age)
    heads: Floats  # (town, kind, tenure, age, type)

    @classmethod
    def of(cls, model: HouseholdModel, homes: Floats) -> "Occupants":
        table = model.dataset.grid("new_home_residents")
        per_household = heads(table)
        tenure = per_household.sum(axis=(2, 3))
        occupied = homes / (tenure @ (1 / (1 - model.vacancy)))
        people = np.einsum("tk,ska->tsa", occupied, np.stack([table[sex] for sex in SEXES]))
        return cls(people, occupied[..., None, None, None] * per_household)

    def households(self, added: Floats) -> Floats:
        """Like `heads`, for the people who live in these homes now."""
        weight = ratio(added.sum(axis=1), self.people.sum(axis=1))
        aged = self.heads * weight[:, None, None, :, None]
        # However its people age, each kind keeps its share of the homes.
        then, now = self.heads.sum(axis=(2, 3, 4)), aged.sum(axis=(2, 3, 4))
        overall = ratio(now.sum(axis=1), then.sum(axis=1))[:, None]
        return aged * ratio(then * overall, now, 1.0)[..., None, None, None]
