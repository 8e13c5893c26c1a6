"""Fit a cross-table to several margins at once."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import Floats, Ints, ratio

# One array of positions for each axis of the totals, each broadcast against the table.
Margin = tuple[Sequence[Ints], Floats]


def rake(seed: Floats, margins: Sequence[Margin], rounds: int = 60) -> Floats:
    """The last margin is met exactly. A total that is NaN is unknown, and binds nothing."""
    fitted = seed.flatten()
    cells = [
        np.ravel_multi_index(
            [np.broadcast_to(axis, seed.shape) for axis in axes], totals.shape
        ).ravel()
        for axes, totals in margins
    ]
    for _ in range(rounds):
        for cell, (_, totals) in zip(cells, margins, strict=True):
            reached = np.bincount(cell, fitted, totals.size).astype(np.float64)
            factor = ratio(totals.ravel(), reached, 1.0)
            fitted *= np.nan_to_num(factor, nan=1.0)[cell]
    return fitted.reshape(seed.shape)


def positions(table: Floats) -> list[Ints]:
    """Each cell's position along each axis."""
    return list(np.indices(table.shape, sparse=True))


def band_of(ages: Ints, lower_bounds: Sequence[int]) -> Ints:
    """Younger ages than the first band's count with it."""
    return np.maximum(np.searchsorted(lower_bounds, ages, side="right") - 1, 0)


def town_weights(state: Floats, wanted: Floats, households: Floats) -> Floats:
    """Weights (town, class) on the state's shares (cell, class) that give each town's shares."""
    weights = np.ones_like(wanted)
    for _ in range(100):
        reached = weights * ((households / (weights @ state.T)) @ state)
        weights = weights * wanted / (reached / reached.sum(axis=1, keepdims=True))
        weights = np.maximum(weights / weights.max(axis=1, keepdims=True), 1e-4)
    return weights
