"""Age groups: all as wide as the projection's step, but for an open last one."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, Ints

ADULT_AGE = 18


@dataclass(frozen=True)
class AgeGroups:
    width: int
    open_age: int

    def __len__(self) -> int:
        return self.open_age // self.width + 1

    @property
    def lower(self) -> Ints:
        return np.arange(0, self.open_age + 1, self.width)

    @property
    def labels(self) -> tuple[str, ...]:
        # "5 to 9", because a spreadsheet reads "5-9" as a date.
        closed = (f"{low} to {low + self.width - 1}" for low in self.lower[:-1])
        return (*closed, f"{self.open_age} and over")

    def group_of(self, age: int) -> int:
        return min(age, self.open_age) // self.width

    def coverage(self, low: int, high: int) -> Floats:
        """The part of each group within the ages low to high, inclusive."""
        years = np.minimum(self.lower + self.width, high + 1) - np.maximum(self.lower, low)
        covered = np.clip(years / self.width, 0.0, 1.0)
        covered[-1] = float(low <= self.open_age <= high)
        return covered
