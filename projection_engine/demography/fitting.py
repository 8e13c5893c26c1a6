"""Fit values to known totals, and shrink noisy ratios toward a prior."""

from collections.abc import Callable, Sequence

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints, ratio

_MAX_LOG_SCALE = 20.0


def shrunk_ratio(
    observed: Floats, expected: Floats, half_weight: float, prior: Floats | float = 1.0
) -> Floats:
    """Return observed over expected, drawn toward `prior` where few are expected.

    The ratio and the prior weigh the same where `half_weight` are expected.
    """
    return (observed + half_weight * prior) / (expected + half_weight)


def top_up(values: Floats, room: Floats, parents: Grouping, totals: Floats) -> Floats:
    """Raise places toward `room` until each parent has at least its total."""
    spare = np.maximum(room - values, 0)
    shortfall = np.maximum(totals - parents.sum(values), 0)
    return values + spare * parents.spread(np.minimum(ratio(shortfall, parents.sum(spare)), 1))


def share_out(totals: Floats, weights: Floats, room: Floats, parents: Grouping) -> Floats:
    """Split each parent's total by weight, giving no place more than its room."""
    return top_up(np.minimum(parents.control(weights, totals), room), room, parents, totals)


def solve_scale(outcome: Callable[[float], float], target: float) -> float | None:
    """Return the multiplier at which a monotone outcome meets its target, or None if none does."""
    # Imported on first use, because loading SciPy would slow every start.
    from scipy.optimize import brentq

    def miss(log_scale: float) -> float:
        return outcome(float(np.exp(log_scale))) - target

    if miss(-_MAX_LOG_SCALE) * miss(_MAX_LOG_SCALE) > 0:
        return None
    return float(np.exp(brentq(miss, -_MAX_LOG_SCALE, _MAX_LOG_SCALE)))


def band_of(ages: Ints, lower_bounds: Sequence[int]) -> Ints:
    """Return the index of each age's band. Ages below the first band count with it."""
    return np.maximum(np.searchsorted(lower_bounds, ages, side="right") - 1, 0)


def town_weights(state: Floats, wanted: Floats, households: Floats) -> Floats:
    """Fit weights by (town, class) that turn the state's shares into each town's `wanted` ones.

    `state` is by (cell, class), and `households` by (town, cell).
    """
    weights = np.ones_like(wanted)
    for _ in range(100):
        reached = weights * ((households / (weights @ state.T)) @ state)
        weights = weights * wanted / (reached / reached.sum(axis=1, keepdims=True))
        weights = np.maximum(weights / weights.max(axis=1, keepdims=True), 1e-4)
    return weights
