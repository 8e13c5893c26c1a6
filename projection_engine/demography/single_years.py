"""Split age groups into single years, keeping each group's total."""

import numpy as np

from projection_engine.arrays import Floats, Ints


def single_years(groups: Floats, lower: Ints) -> Floats:
    """Split age groups with these lower bounds into single years. The last group stays open.

    A monotone cubic (PCHIP) runs through the cumulative totals, so no age is negative.
    """
    # Imported on first use, because loading SciPy would slow every start.
    from scipy.interpolate import PchipInterpolator

    younger = groups.cumsum(axis=-1) - groups
    curve = PchipInterpolator(lower, younger, axis=-1)(np.arange(lower[-1] + 1))
    return np.concatenate([np.maximum(np.diff(curve, axis=-1), 0), groups[..., -1:]], axis=-1)


def whole_single_years(exact: Floats, groups: Ints, lower: Ints) -> Ints:
    """Round single years of age to whole people who add up to each age group."""
    group_of = np.searchsorted(lower, np.arange(exact.shape[-1]), side="right") - 1
    weights = exact + 1e-9
    fitted = weights * (groups / np.add.reduceat(weights, lower, axis=-1))[..., group_of]
    return np.diff(np.rint(fitted.cumsum(axis=-1)).astype(np.int64), axis=-1, prepend=0)
