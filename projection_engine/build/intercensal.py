"""MAPC's population between two censuses: the Bureau's estimates, stretched to meet the count."""

import numpy as np

from projection_engine.arrays import Floats, ratio


def intercensal_cells(first: Floats, last: Floats, estimates: Floats) -> Floats:
    """(year, place, sex, age) from one census to the next.

    `estimates` are totals by (year, place), from the first census year to the year before the last.
    """
    before, after = first.sum(axis=(1, 2)), last.sum(axis=(1, 2))
    estimates = np.concatenate([estimates, [2 * estimates[-1] - estimates[-2]]])
    elapsed = np.linspace(0, 1, len(estimates))[:, None]

    estimated, counted = estimates[-1] - estimates[0], after - before
    # Where the estimates moved the wrong way, no ratio can correct them.
    stretched = before + (estimates - before) * ratio(np.abs(counted), np.abs(estimated))
    totals = np.where(estimated * counted > 0, stretched, before + elapsed * counted)

    early, late = first / before[:, None, None], last / after[:, None, None]
    cells: Floats = (early + elapsed[..., None, None] * (late - early)) * totals[..., None, None]
    return cells
