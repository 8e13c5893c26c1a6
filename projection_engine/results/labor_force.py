"""A projection's labor force: its table, its entrants and retirements, and why it changes."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.places import Place
from projection_engine.labor.participation import Participation
from projection_engine.results.homes import Homes

RETIRING_FROM = 55
ENTERING_UNTIL = 34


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
