"""Array types and the few operations that every part of the engine needs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

SEXES = ("female", "male")
FEMALE = 0

# Fewer people than this is rounding error, not a population to take a rate from.
EPSILON = 1e-12

# A product with a matrix of members is fastest for few parents, but grows as parents x places.
_MAX_PARENTS_DENSE = 64


def ratio(top: Floats, bottom: Floats, otherwise: Floats | float = 0.0) -> Floats:
    """Return top / bottom, and `otherwise` where the bottom is empty."""
    filled = bottom > EPSILON
    return np.where(filled, top / np.where(filled, bottom, 1.0), otherwise)


@dataclass(frozen=True, eq=False)
class Grouping:
    """Assigns each place, on an array's first axis, to one parent, such as a town to its county."""

    parent_of: Ints
    count: int

    @classmethod
    def each_alone(cls, count: int) -> "Grouping":
        """Return a grouping in which every place is its own parent."""
        return cls(np.arange(count), count)

    @classmethod
    def all_together(cls, count: int) -> "Grouping":
        """Return a grouping in which all places share one parent."""
        return cls(np.zeros(count, dtype=np.int64), 1)

    @cached_property
    def _members(self) -> Floats:
        return np.equal.outer(np.arange(self.count), self.parent_of).astype(np.float64)

    @cached_property
    def _rows(self) -> list[Ints]:
        order = np.argsort(self.parent_of, kind="stable")
        return np.split(order, np.searchsorted(self.parent_of[order], np.arange(1, self.count)))

    def sum(self, by_place: Floats | Ints) -> Floats:
        """Sum the places into their parents."""
        if self.count > _MAX_PARENTS_DENSE:
            return np.stack([by_place[rows].sum(axis=0, dtype=np.float64) for rows in self._rows])
        flat = self._members @ by_place.reshape(len(by_place), -1)
        return flat.reshape(self.count, *by_place.shape[1:])

    def spread(self, by_parent: Floats) -> Floats:
        """Give each place its parent's value."""
        return by_parent[self.parent_of]

    def shares(self, by_place: Floats) -> Floats:
        """Return each place's share of its parent's cell. An empty cell is shared by place size."""
        sizes = by_place.reshape(len(by_place), -1).sum(axis=1) + 1e-6
        by_size = sizes / self.spread(self.sum(sizes))
        fallback = by_size.reshape(-1, *[1] * (by_place.ndim - 1))
        return ratio(by_place, self.spread(self.sum(by_place)), fallback)

    def control(self, by_place: Floats, by_parent: Floats) -> Floats:
        """Scale the places so that they sum to their parents."""
        return self.shares(by_place) * self.spread(by_parent)
