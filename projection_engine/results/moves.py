"""Moves across a place's own border. A move between two of its towns is neither in nor out."""

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints, ratio
from projection_engine.demography.ledger import Ledger


class BorderMoves:
    def __init__(self, ledger: Ledger, counties: Grouping) -> None:
        self._county_of = counties.parent_of
        # Towns first, so that a place's towns are one slice: (town, period, sex, age).
        self._leaving = np.moveaxis(ledger.stack("out_within_state"), 1, 0)
        self._arriving = np.moveaxis(ledger.stack("in_within_state"), 1, 0)
        self._draw = ratio(self._arriving, counties.spread(counties.sum(self._arriving)))
        self._destinations = ledger.stack("destinations")

    def to_other_towns(self, towns: Ints) -> Floats:
        """(period, age)"""
        return self._less_inside(self._leaving, towns)

    def from_other_towns(self, towns: Ints) -> Floats:
        """(period, age)"""
        return self._less_inside(self._arriving, towns)

    def _less_inside(self, movers: Floats, towns: Ints) -> Floats:
        own, parent_of = np.unique(self._county_of[towns], return_inverse=True)
        parts = Grouping(parent_of, len(own))
        inside = np.einsum(
            "opsa,psaod,dpsa->psa",
            parts.sum(self._leaving[towns]),
            self._destinations[..., own[:, None], own],
            parts.sum(self._draw[towns]),
        )
        return np.maximum((movers[towns].sum(axis=0) - inside).sum(axis=1), 0)
