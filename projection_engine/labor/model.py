"""Participation rates, the labor force that they give, and why it changes."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.model import Dataset, per_dataset
from projection_engine.dataset.places import Place
from projection_engine.dataset.tables.labor import WORKING_AGE
from projection_engine.housing.homes import Homes, homes_of
from projection_engine.population.projection import Projection, per_projection
from projection_engine.scenarios.scope import Scoped

RETIRING_FROM = 55
ENTERING_UNTIL = 34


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
    """Return the rates of every projected year, computed once for each dataset."""
    return {year: _rates(dataset, year) for year in dataset.years}


@dataclass(frozen=True, eq=False)
class Participation:
    """Labor force participation rates, on their trend and with a scenario's changes."""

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
            if change.changes_labor_force and change.scale is not None and at > 0:
                strength = scope.effect[at] - scope.effect[at - 1]
                sexes = np.array(change.sexes)
                # A change for ages 16 to 19 covers all of that group's labor force.
                covered = np.minimum(scope.ages / np.maximum(of_working_age(ages), 1e-9), 1)
                cells = scope.towns[:, None, None] * sexes[:, None] * covered
                scale = scale * (1 + strength * (change.scale - 1) * cells)
        return scale


class Causes(NamedTuple):
    """A change in the labor force, in three parts that add up to it."""

    growth: int  # more or fewer people, at the first year's ages and rates
    aging: int  # the change in their ages and sexes, at the first year's rates
    participation: int


@dataclass(frozen=True, eq=False)
class LaborForce:
    """Residents who work or look for work, in any year."""

    participation: Participation
    homes: Homes
    _whole: dict[int, Ints] = field(default_factory=dict)

    def by_town(self, year: int) -> Ints:
        """Return whole people by (town, sex, age), never more than live there."""
        if year not in self._whole:
            self._whole[year] = self.homes.whole_people(self._exact(year), year)
        return self._whole[year]

    def count(self, place: Place, year: int) -> int:
        """Return the size of a place's labor force in a year."""
        return int(self.by_town(year)[place.towns].sum())

    def causes(self, place: Place, start: int, end: int) -> Causes:
        """Split a place's change between two years into growth, aging and participation."""
        before, after = (self.homes.run.people(year)[place.towns] for year in (start, end))
        first, change = self.count(place, start), self.count(place, end) - self.count(place, start)
        # The last year's people, housed as they are then, at the first year's rates.
        quarters = self.homes.exact_group_quarters(end)
        held = self.participation.labor_force(self.homes.run.people(end), quarters, start)
        participation = round((self._exact(end) - held)[place.towns].sum())
        growth = round(first * float(ratio(after.sum(), before.sum(), 1.0) - 1))
        return Causes(growth, change - growth - participation, participation)

    def flows(self, place: Place) -> pd.DataFrame:
        """Return each period's net entrants, net retirements and other change, which add up."""
        rows = []
        for start, end in pairwise(self.participation.dataset.years):
            first, last = self.count(place, start), self.count(place, end)
            entrants, retirements = self._entrants_and_retirements(place, start, end)
            other = last - first - entrants + retirements
            rows.append((start, end, first, entrants, retirements, other, last))
        columns = ["start_year", "end_year", "start", "entrants", "retirements", "other", "end"]
        return pd.DataFrame(rows, columns=columns)

    def _exact(self, year: int) -> Floats:
        """Return the unrounded labor force by (town, sex, age)."""
        quarters = self.homes.exact_group_quarters(year)
        return self.participation.labor_force(self.homes.run.people(year), quarters, year)

    def _entrants_and_retirements(self, place: Place, start: int, end: int) -> tuple[int, int]:
        """Multiply each cohort's mean size over a period by the change in its rate."""
        before, after = (self.homes.run.people(y)[place.towns].sum(axis=0) for y in (start, end))
        then, now = (self._exact(year)[place.towns].sum(axis=0) for year in (start, end))
        ages = self.participation.dataset.ages.lower[1:]
        # The last two groups both end the period in the open one.
        before, then = (
            np.add.reduceat(cells, range(len(ages)), axis=-1) for cells in (before, then)
        )
        after, now = after[:, 1:], now[:, 1:]
        present = (before > 0) & (after > 0)
        joining = (before + after) / 2 * (ratio(now, after) - ratio(then, before)) * present
        entrants, leaving = joining[:, ages < ENTERING_UNTIL], joining[:, ages >= RETIRING_FROM]
        return round(entrants.sum()), round(-leaving.sum())


@per_projection
def labor_force_of(projection: Projection) -> LaborForce:
    """Return a projection's labor force."""
    participation = Participation(projection.dataset, projection.run.timeline.scoped)
    return LaborForce(participation, homes_of(projection))
