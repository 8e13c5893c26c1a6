"""Rake a table to known margins (iterative proportional fitting)."""

import logging
from collections.abc import Callable, Sequence

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints, ratio

# A margin says which total each cell counts toward, and gives the totals. The first is one array
# of positions for each axis of the totals, each broadcast against the table.
Margin = tuple[Sequence[Ints], Floats]

_ALLOWED_MISS = 0.5  # people or households: a smaller miss is lost in rounding
_log = logging.getLogger(__name__)


def rake(
    seed: Floats,
    margins: Sequence[Margin],
    *,
    rounds: int = 60,
    tolerance: float = 0.0,
    constrain: Callable[[Floats], Floats] | None = None,
    must_converge: bool = True,
) -> Floats:
    """Scale the seed to each margin in turn, and return the fitted table.

    It stops when every total is within `tolerance`, or else after `rounds`, with the last margin
    met. A total that is NaN is unknown, and binds nothing. `constrain` is applied to the table
    after each round, for example to cap its cells.

    A failure to converge is logged as a warning. Pass `must_converge=False` for margins that are
    known to conflict, and it is logged only as information.
    """
    fitted = seed.flatten()
    targets = [totals.ravel() for _, totals in margins]
    total_of_cell = [
        np.ravel_multi_index([np.broadcast_to(a, seed.shape) for a in axes], totals.shape).ravel()
        for axes, totals in margins
    ]

    def reached(margin: int) -> Floats:
        return np.bincount(total_of_cell[margin], fitted, targets[margin].size).astype(np.float64)

    def miss(margin: int) -> float:
        return float(np.nanmax(np.abs(reached(margin) - targets[margin]), initial=0))

    every_margin = range(len(margins))
    for _ in range(rounds):
        if tolerance and all(miss(margin) < tolerance for margin in every_margin):
            break
        for margin in every_margin:
            factor = np.nan_to_num(ratio(targets[margin], reached(margin), 1.0), nan=1.0)
            fitted *= factor[total_of_cell[margin]]
        if constrain:
            fitted = constrain(fitted.reshape(seed.shape)).flatten()

    report_miss(max(map(miss, every_margin)), rounds, must_converge=must_converge)
    return fitted.reshape(seed.shape)


def report_miss(miss: float, rounds: int, *, must_converge: bool = True) -> None:
    """Log that raking did not converge, if its largest miss would show after rounding."""
    if miss > _ALLOWED_MISS:
        level = logging.WARNING if must_converge else logging.INFO
        message = "Raking did not converge in %d rounds: a total is missed by %.1f."
        _log.log(level, message, rounds, miss)


def fit_margins(seed: Floats, parents: Grouping, cells: Floats, totals: Floats) -> Floats:
    """Rake places to their own totals and to their parents' cells.

    The parents' cells are met exactly. The totals are met if they sum to the same.
    """
    place, *others = positions(seed)
    margins = [((place,), totals), ((parents.parent_of[place], *others), cells)]
    fitted = rake(parents.control(seed, cells), margins, rounds=2000, tolerance=1e-4)
    return parents.control(fitted, cells)


def positions(table: Floats) -> list[Ints]:
    """Return each cell's position along each axis, from which to write a `Margin`."""
    return list(np.indices(table.shape, sparse=True))
