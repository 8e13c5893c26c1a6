"""Net migration as the residual between two censuses."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, Grouping
from projection_engine.demography.cohorts import at_risk, mean_women, merge_oldest
from projection_engine.demography.decade import HybridMigration, survive


@dataclass(frozen=True, eq=False)
class DecadeEvents:
    """The counties' births and deaths in each half of a decade, which their towns share."""

    counties: Grouping
    birth_rates: Floats  # (town, age): only their proportions within a county matter
    births: Floats  # (half, county, sex)
    deaths: Floats  # (half, county, sex, the newborn and then each age at the start)
    dying: Floats  # the deaths, as shares of those at risk

    def of_towns(self, half: int, start: Floats) -> tuple[Floats, Floats]:
        """The towns' cohorts at the start of half a decade, and their deaths."""
        counties = self.counties
        mothers = (start[:, FEMALE] * self.birth_rates).sum(axis=-1, keepdims=True)
        exposed = at_risk(start, counties.shares(mothers) * counties.spread(self.births[half]))
        return merge_oldest(exposed), merge_oldest(counties.control(exposed, self.deaths[half]))

    def residual(self, cells: Floats) -> tuple[Floats, Floats]:
        """Cohorts and net migrants by (half, town, sex, cohort), from three populations."""
        cohorts, deaths = np.stack([self.of_towns(half, cells[half]) for half in (0, 1)], axis=1)
        return cohorts, cells[1:] - (cohorts - deaths)

    def over_the_decade(self, earlier: Floats, later: Floats) -> HybridMigration:
        mothers = (mean_women(earlier, later) * self.birth_rates).sum(axis=-1, keepdims=True)
        births = self.counties.control(mothers, self.births.mean(axis=0))
        survivors = earlier
        for dying in self.dying:
            survivors = survive(survivors, births, self.counties.spread(1 - dying))
        return HybridMigration.from_residual(earlier, survivors, later)


def net_rate(net: Floats, cohorts: Floats) -> Floats:
    """Net migrants per person at the start; a cohort counts as one person at least."""
    return np.maximum(net / np.maximum(cohorts, 1), -1)


def averaged(cohorts: Floats, net: Floats) -> dict[str, Floats]:
    """A town table: the halves' migrants are averaged, and then made a rate."""
    return {"net": net.mean(axis=0), "rate": net_rate(net.mean(axis=0), cohorts.mean(axis=0))}


def interpolated(earlier: Floats, later: Floats) -> Floats:
    """Both censuses, and halfway between by age and sex."""
    return np.stack([earlier, (earlier + later) / 2, later])
