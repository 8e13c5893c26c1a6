"""Fit values to known totals, and shrink noisy ratios toward a prior."""

from collections.abc import Callable, Sequence

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints, ratio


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


def solve_scale(outcome: Callable[[float], float], target: float, guess: float) -> float | None:
    """Return the multiplier at which a monotone outcome meets its target, or None if none does.

    This is a secant search on logarithms, where outcomes that scale with a hazard are nearly
    straight. SciPy's `brentq` stops at a slightly different root, which would move rounded figures
    in saved scenarios by one person.
    """

    def miss(log_scale: float) -> float:
        return float(np.log(max(outcome(float(np.exp(log_scale))), 1e-300) / target))

    x0, x1 = 0.0, float(np.log(guess)) or 0.01
    y0 = miss(x0)
    for _ in range(60):
        y1 = miss(x1)
        if abs(y1) < 1e-8:
            return float(np.exp(x1))
        if y1 == y0 or abs(x1) > 30:
            break
        x0, x1, y0 = x1, x1 - float(np.clip(y1 * (x1 - x0) / (y1 - y0), -2, 2)), y1
    return None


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
