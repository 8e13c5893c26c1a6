"""A cohort-component step that is two age groups long. Leading axes are free."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.demography.cohorts import at_risk, merge_oldest


def half_survival(death_rates: Floats, width: int) -> Floats:
    """Survival over half a decade: the newborn, then each age group at its start.

    Two halves weight the three age groups that a cohort passes through by 1/4, 1/2 and 1/4.
    """
    passed = np.concatenate([np.zeros_like(death_rates[..., :1]), death_rates], axis=-1)
    reached = np.concatenate([death_rates, death_rates[..., -1:]], axis=-1)
    return np.exp(-width * (passed + reached) / 2)


def survive(people: Floats, births: Floats, survival: Floats) -> Floats:
    """Age everyone, and those born meanwhile, by half a decade."""
    return merge_oldest(at_risk(people, births) * survival)


def cohort_births(people: Floats, birth_rates: Floats, width: int) -> Floats:
    """A decade's births to the women at its start, as they pass through three age groups."""
    ages = birth_rates.shape[-1]
    later = np.concatenate([birth_rates, np.zeros_like(birth_rates)], axis=-1)
    met = birth_rates / 4 + later[..., 1 : ages + 1] / 2 + later[..., 2 : ages + 2] / 4
    births: Floats = 2 * width * (people[..., FEMALE, :] * met).sum(axis=-1)
    return births


@dataclass(frozen=True, eq=False)
class HybridMigration:
    """Net migration over a decade, by age at its end: a count where people came, else a rate."""

    gain: Floats
    loss_rate: Floats

    @classmethod
    def from_residual(cls, start: Floats, survivors: Floats, end: Floats) -> "HybridMigration":
        net = end - survivors
        return cls(np.maximum(net, 0), ratio(np.maximum(-net, 0), _exposed(start, survivors)))

    def net(self, start: Floats, survivors: Floats) -> Floats:
        return self.gain - self.loss_rate * _exposed(start, survivors)


def _exposed(start: Floats, survivors: Floats) -> Floats:
    """Each cohort as it began the decade, or its survivors if it was born since."""
    return merge_oldest(merge_oldest(np.concatenate([survivors[..., :2], start], axis=-1)))
