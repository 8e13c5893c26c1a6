"""Estimate net migration as the residual between two censuses, and step cohorts by decade."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio
from projection_engine.demography.cohorts import at_risk, mean_women, merge_oldest


def half_survival(death_rates: Floats, width: int) -> Floats:
    """Return survival over half a decade: the newborn, then each age group at its start.

    Two halves weight the three age groups that a cohort passes through by 1/4, 1/2 and 1/4.
    """
    passed = np.concatenate([np.zeros_like(death_rates[..., :1]), death_rates], axis=-1)
    reached = np.concatenate([death_rates, death_rates[..., -1:]], axis=-1)
    return np.exp(-width * (passed + reached) / 2)


def survive(people: Floats, births: Floats, survival: Floats) -> Floats:
    """Age everyone, and those born meanwhile, by half a decade."""
    return merge_oldest(at_risk(people, births) * survival)


def cohort_births(people: Floats, birth_rates: Floats, width: int) -> Floats:
    """Return a decade's births to the women at its start, who pass through three age groups."""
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
        """Measure the migration as the gap between the counted `end` and the survivors."""
        net = end - survivors
        return cls(np.maximum(net, 0), ratio(np.maximum(-net, 0), _exposed(start, survivors)))

    def net(self, start: Floats, survivors: Floats) -> Floats:
        """Return a decade's net migrants for this starting population."""
        return self.gain - self.loss_rate * _exposed(start, survivors)


def _exposed(start: Floats, survivors: Floats) -> Floats:
    """Return each cohort as it began the decade, or its survivors if it was born since."""
    return merge_oldest(merge_oldest(np.concatenate([survivors[..., :2], start], axis=-1)))


@dataclass(frozen=True, eq=False)
class DecadeEvents:
    """The counties' births and deaths in each half of a decade, which their towns share."""

    counties: Grouping
    birth_rates: Floats  # (town, age): only their proportions within a county matter
    births: Floats  # (half, county, sex)
    deaths: Floats  # (half, county, sex, the newborn and then each age at the start)
    dying: Floats  # the deaths, as shares of those at risk

    def of_towns(self, half: int, start: Floats) -> tuple[Floats, Floats]:
        """Return the towns' cohorts at the start of half a decade, and their deaths."""
        counties = self.counties
        mothers = (start[:, FEMALE] * self.birth_rates).sum(axis=-1, keepdims=True)
        exposed = at_risk(start, counties.shares(mothers) * counties.spread(self.births[half]))
        return merge_oldest(exposed), merge_oldest(counties.control(exposed, self.deaths[half]))

    def residual(self, cells: Floats) -> tuple[Floats, Floats]:
        """Return cohorts and net migrants by (half, town, sex, cohort), from three populations."""
        cohorts, deaths = np.stack([self.of_towns(half, cells[half]) for half in (0, 1)], axis=1)
        return cohorts, cells[1:] - (cohorts - deaths)

    def over_the_decade(self, earlier: Floats, later: Floats) -> HybridMigration:
        """Return the towns' net migration between two censuses."""
        mothers = (mean_women(earlier, later) * self.birth_rates).sum(axis=-1, keepdims=True)
        births = self.counties.control(mothers, self.births.mean(axis=0))
        survivors = earlier
        for dying in self.dying:
            survivors = survive(survivors, births, self.counties.spread(1 - dying))
        return HybridMigration.from_residual(earlier, survivors, later)


def net_rate(net: Floats, cohorts: Floats) -> Floats:
    """Return net migrants per person at the start. A cohort counts as one person at least."""
    return np.maximum(net / np.maximum(cohorts, 1), -1)


def averaged(cohorts: Floats, net: Floats) -> dict[str, Floats]:
    """Return the columns of a town migration table: the halves' mean net migrants, and its rate."""
    return {"net": net.mean(axis=0), "rate": net_rate(net.mean(axis=0), cohorts.mean(axis=0))}


def interpolated(earlier: Floats, later: Floats) -> Floats:
    """Stack both censuses with the population halfway between them."""
    return np.stack([earlier, (earlier + later) / 2, later])
