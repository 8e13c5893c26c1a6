"""The demographic accounts that every method and every scenario produces."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.demography.cohorts import at_risk, merge_oldest

FLOWS = (
    "in_other_states",
    "out_other_states",
    "in_within_state",
    "out_within_state",
    "immigration",
    "emigration",
)


@dataclass(frozen=True, eq=False)
class Draft:
    """A period's accounts before its domestic migration is split into flows."""

    start: Floats  # (place, sex, age)
    births_by_mother: Floats  # (place, age)
    births: Floats  # (place, sex)
    deaths: Floats  # (place, sex, the newborn and then each age at the start)
    immigration: Floats  # (place, sex, cohort), as are all flows
    emigration: Floats
    end: Floats

    @property
    def survivors(self) -> Floats:
        return merge_oldest(at_risk(self.start, self.births) - self.deaths)

    @property
    def net_domestic(self) -> Floats:
        return self.end - self.survivors - self.immigration + self.emigration


@dataclass(frozen=True, eq=False)
class Period(Draft):
    """A period's complete accounts.

    For each place, sex and cohort: end = survivors + the three inflows - the three outflows.
    """

    in_other_states: Floats
    out_other_states: Floats
    in_within_state: Floats
    out_within_state: Floats
    destinations: Floats  # (sex, cohort, from county, to county): shares of out_within_state


@dataclass(frozen=True, eq=False)
class Ledger:
    """The accounts of all of a projection's periods, in order."""

    periods: tuple[Period, ...]
    # What the first period's rates were multiplied by, statewide, to match what was observed.
    scaling: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def population(self) -> Floats:
        """Return the people by (year, place, sex, age), from the launch on."""
        return np.stack([self.periods[0].start, *(period.end for period in self.periods)])

    def stack(self, term: str) -> Floats:
        """Return one term of the accounts for all periods, with the period as the first axis."""
        return np.stack([getattr(period, term) for period in self.periods])
