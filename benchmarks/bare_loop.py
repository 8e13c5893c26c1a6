"""The yardstick for a scenario: the same accounts on ready-made probabilities, and nothing else."""

from collections.abc import Callable

import numpy as np

from projection_engine.arrays import Floats


def bare_loop(shape: tuple[int, ...], periods: int) -> Callable[[], list[tuple[Floats, ...]]]:
    """On synthetic rates. Movers share one pool, and there are no changes, hazards or checks."""
    random = np.random.default_rng(0)
    launch = 1000 * random.random(shape)
    rates = 0.05 * random.random((periods, 8, *shape))

    def run() -> list[tuple[Floats, ...]]:
        people = launch
        ledger: list[tuple[Floats, ...]] = []
        for dying, fertility, to_states, to_towns, abroad, draw, arrivals, immigrants in rates:
            deaths = people * dying
            alive = people - deaths
            aged = np.empty_like(alive)
            aged[..., 1:] = alive[..., :-1]
            aged[..., -1] += alive[..., -1]
            births = (people[:, 0] * fertility[:, 0]).sum(axis=-1)
            aged[..., 0] = births[:, None] / 2
            left, moved, emigrated = aged * to_states, aged * to_towns, aged * abroad
            came = moved.sum(axis=0) * draw
            people = aged - left - moved - emigrated + came + arrivals + immigrants
            ledger.append((births, deaths, left, moved, emigrated, came, people))
        return ledger

    return run
