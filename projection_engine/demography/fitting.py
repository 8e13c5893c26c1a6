"""Fit estimates to known totals."""

from collections.abc import Callable

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio

_MOST_ROUNDS = 2000


def fit_margins(seed: Floats, parents: Grouping, cells: Floats, totals: Floats) -> Floats:
    """Iterative proportional fitting of places to their parents' cells and their own totals.

    The parents' cells are met exactly. The totals are met if they sum to the same.
    """
    other_axes = tuple(range(1, seed.ndim))
    wanted = totals.reshape(-1, *[1] * len(other_axes))
    fitted = parents.control(seed, cells)
    for _ in range(_MOST_ROUNDS):
        reached = fitted.sum(axis=other_axes, keepdims=True)
        if np.abs(reached - wanted).max() < 1e-4:
            break
        fitted *= ratio(wanted, reached)
        fitted *= parents.spread(ratio(cells, parents.sum(fitted)))
    return parents.control(fitted, cells)


def shrunk_ratio(
    observed: Floats, expected: Floats, half_trusted: float, prior: Floats | float = 1.0
) -> Floats:
    """Observed over expected, drawn halfway to `prior` where `half_trusted` are expected."""
    return (observed + half_trusted * prior) / (expected + half_trusted)


def top_up(values: Floats, room: Floats, parents: Grouping, totals: Floats) -> Floats:
    """Raise places toward `room` until each parent has at least its total."""
    spare = np.maximum(room - values, 0)
    shortfall = np.maximum(totals - parents.sum(values), 0)
    return values + spare * parents.spread(np.minimum(ratio(shortfall, parents.sum(spare)), 1))


def share_out(totals: Floats, weights: Floats, room: Floats, parents: Grouping) -> Floats:
    """Split each parent's total by weight, giving no place more than its room."""
    return top_up(np.minimum(parents.control(weights, totals), room), room, parents, totals)


def solve_scale(outcome: Callable[[float], float], target: float, guess: float) -> float | None:
    """The multiplier at which a monotone outcome meets its target, or None if none does.

    A secant search on logarithms, where outcomes that scale with a hazard are nearly straight.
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
