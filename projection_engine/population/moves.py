"""The moves that cross a place's border, and net migration by origin."""

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats, Grouping, Ints, ratio
from projection_engine.demography.ledger import Ledger


class BorderMoves:
    """Moves between a place and the rest of the state, leaving out those within the place."""

    def __init__(self, ledger: Ledger, counties: Grouping) -> None:
        self._county_of = counties.parent_of
        # Towns first, so that a place's towns are one slice: (town, period, sex, age).
        self._leaving = np.moveaxis(ledger.stack("out_within_state"), 1, 0)
        self._arriving = np.moveaxis(ledger.stack("in_within_state"), 1, 0)
        self._draw = ratio(self._arriving, counties.spread(counties.sum(self._arriving)))
        self._destinations = ledger.stack("destinations")

    def to_other_towns(self, towns: Ints) -> Floats:
        """Return the moves from these towns to the state's others, by (period, age)."""
        return self._less_inside(self._leaving, towns)

    def from_other_towns(self, towns: Ints) -> Floats:
        """Return the moves into these towns from the state's others, by (period, age)."""
        return self._less_inside(self._arriving, towns)

    def _less_inside(self, movers: Floats, towns: Ints) -> Floats:
        """Sum `movers` over some towns, and subtract the moves that stay among those towns."""
        own, parent_of = np.unique(self._county_of[towns], return_inverse=True)
        parts = Grouping(parent_of, len(own))
        inside = np.einsum(
            "opsa,psaod,dpsa->psa",
            parts.sum(self._leaving[towns]),
            self._destinations[..., own[:, None], own],
            parts.sum(self._draw[towns]),
        )
        return np.maximum((movers[towns].sum(axis=0) - inside).sum(axis=1), 0)


def net_moves(terms: pd.DataFrame) -> dict[str, "pd.Series[int]"]:
    """Return net migration from a table of components, by origin if the table has origins."""
    if "net_migration" in terms:
        return {"net_migration": terms["net_migration"]}
    return {
        "net_other_states": terms["in_other_states"] - terms["out_other_states"],
        "net_within_state": terms["net_within_state"],
        "net_international": terms["net_international"],
    }
