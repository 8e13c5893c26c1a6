"""Who is in the labor force: each town's rates, their trend, and a scenario's changes."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import SEXES, Floats
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.caching import per_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.tables.labor import WORKING_AGE
from projection_engine.scenarios.scope import Scoped


def with_odds(rates: Floats, factor: Floats | float) -> Floats:
    """Multiply the odds of each rate, which keeps it between 0 and 1."""
    return rates * factor / (1 - rates + rates * factor)


def of_working_age(ages: AgeGroups) -> Floats:
    """Return the share of each age group that is old enough for the labor force."""
    return ages.coverage(WORKING_AGE, ages.open_age)


def _rates(dataset: Dataset, year: int) -> tuple[Floats, Floats]:
    """Return the rates on their trend, which stays level after its last year."""
    table, trend = dataset.grid("participation"), dataset.grid("participation_trend")
    weights = [np.interp(year, trend.years, one) for one in np.eye(len(trend.years))]
    odds = np.tensordot(weights, trend["factor"], 1)
    return with_odds(table["in_households"], odds), with_odds(table["in_group_quarters"], odds)


@per_dataset
def _rates_by_year(dataset: Dataset) -> dict[int, tuple[Floats, Floats]]:
    return {year: _rates(dataset, year) for year in dataset.years}


@dataclass(frozen=True, eq=False)
class Participation:
    dataset: Dataset
    scoped: Scoped = ()

    def rates(self, year: int) -> tuple[Floats, Floats]:
        """Return the share of people in households who are in the labor force, and of the others.

        Both are by (town, sex, age).
        """
        by_year, scale = _rates_by_year(self.dataset), self._scale(year)
        at_home, in_quarters = by_year[year] if year in by_year else _rates(self.dataset, year)
        if np.ndim(scale):
            at_home, in_quarters = (np.minimum(r * scale, 1) for r in (at_home, in_quarters))
        # Students in dormitories are all old enough to work.
        return at_home * of_working_age(self.dataset.ages), in_quarters

    def labor_force(self, people: Floats, group_quarters: Floats, year: int) -> Floats:
        """Return the labor force by (town, sex, age)."""
        at_home, in_quarters = self.rates(year)
        return (people - group_quarters) * at_home + group_quarters * in_quarters

    def _scale(self, year: int) -> Floats | float:
        """Return what the scenario multiplies rates by, in the years after a change starts."""
        at, ages = year - self.dataset.launch_year, self.dataset.ages
        scale: Floats | float = 1.0
        for change, scope in self.scoped:
            if change.lever == "participation" and change.scale is not None and at > 0:
                strength = scope.effect[at] - scope.effect[at - 1]
                sexes = np.array([change.sex in (None, sex) for sex in SEXES])
                # A change for ages 16 to 19 covers all of that group's labor force.
                covered = np.minimum(scope.ages / np.maximum(of_working_age(ages), 1e-9), 1)
                cells = scope.towns[:, None, None] * sexes[:, None] * covered
                scale = scale * (1 + strength * (change.scale - 1) * cells)
        return scale
