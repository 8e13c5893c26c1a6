"""MAPC's regional model, for a core region and the rest of the state.

Arrays are (region, ..., sex, age). Any axes between, such as race, pass through every step.
"""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.demography.cohorts import at_risk
from projection_engine.demography.decade import cohort_births, half_survival, survive


@dataclass(frozen=True, eq=False)
class Moves:
    """People who cross each region's border. One region's intrastate loss is the other's gain."""

    interstate_in: Floats
    interstate_out: Floats
    intrastate_out: Floats
    immigration: Floats
    emigration: Floats

    @property
    def net(self) -> Floats:
        interstate = self.interstate_in - self.interstate_out
        intrastate = self.intrastate_out[::-1] - self.intrastate_out
        return interstate + intrastate + self.immigration - self.emigration


@dataclass(frozen=True)
class Trends:
    """Each flow's change a year, as a part of its base. Intrastate is seen from the core."""

    interstate_in: float = 0.0
    interstate_out: float = 0.0
    intrastate_in: float = 0.0
    intrastate_out: float = 0.0
    international: float = 0.0


@dataclass(frozen=True, eq=False)
class RegionalModel:
    width: int
    birth_rates: Floats  # (region, ..., age): a year, per woman in a household
    death_rates: Floats
    sex_shares: Floats
    moves: Moves  # a year, in the base period
    base_people: Floats  # who those moves were drawn from: the regions, and the rest of the nation
    base_pool: float
    trends: Trends


@dataclass(frozen=True, eq=False)
class Decade:
    """What is fixed at a decade's start, for each of its halves."""

    births: Floats  # (region, ..., sex)
    survival: Floats
    moves: Moves

    def deaths(self, people: Floats) -> Floats:
        return at_risk(people, self.births) * (1 - self.survival)

    def advance(self, people: Floats) -> Floats:
        return np.maximum(survive(people, self.births, self.survival) + self.moves.net, 0)


def plan_decade(
    model: RegionalModel, people: Floats, in_households: Floats, pool: float, since_launch: int
) -> Decade:
    """Each flow is a crude rate on its origin's total, at the mean of the decade's trend."""
    cells = tuple(range(1, people.ndim))
    growth = ratio(*(p.sum(axis=cells, keepdims=True) for p in (people, model.base_people)))

    def years(*trend: float) -> Floats:
        level = np.maximum(1 + np.array(trend) * (since_launch + model.width), 0)
        return model.width * level.reshape(-1, *[1] * len(cells))

    base, trends = model.moves, model.trends
    moves = Moves(
        base.interstate_in * pool / model.base_pool * years(trends.interstate_in),
        base.interstate_out * growth * years(trends.interstate_out),
        base.intrastate_out * growth * years(trends.intrastate_out, trends.intrastate_in),
        base.immigration * years(trends.international),
        base.emigration * years(trends.international),
    )
    births = cohort_births(in_households, model.birth_rates, model.width)[..., None] / 2
    return Decade(births * model.sex_shares, half_survival(model.death_rates, model.width), moves)
