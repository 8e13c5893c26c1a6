"""Homes that a scenario builds, and the people who fill them."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import SEXES, Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.housing.model import HouseholdModel, heads


@dataclass(frozen=True, eq=False)
class Built:
    """What `new_homes` added to the towns that build, by projected year."""

    homes: Floats  # (year, town, kind)
    people: Floats  # (year, town, sex, age)
    moved: Floats  # the same, with the other towns' losses
    standing: Floats  # (single year from the launch, town): homes

    def off_the_line(self, dataset: Dataset, year: int, effect: Floats) -> Floats:
        """What a straight line gets wrong in an `effect` by (projected year, town, ...).

        It is the effect of each home that runs in a line, times the homes that stand in `year`.
        """
        line = dataset.year_weights(year)[:, None]
        # A town that builds nothing loses people at the pace of all the building.
        builds = self.standing[-1] > 0
        standing = np.where(builds, self.standing, self.standing.sum(axis=1, keepdims=True))
        then = standing[:: dataset.step]
        known = line * (then > 0)
        weights = ratio(known, known.sum(axis=0)) * ratio(
            standing[year - dataset.launch_year], then
        )
        return np.einsum("yt,yt...->t...", weights - line, effect)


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
