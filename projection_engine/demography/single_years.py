"""Split age groups into single years, keeping each group's total."""

import numpy as np

from projection_engine.arrays import Floats, Ints, ratio


def monotone_curve(knots: Ints, values: Floats, at: Ints) -> Floats:
    """Fritsch and Carlson's shape-preserving cubic through rising values, on the last axis.

    SciPy has this as PCHIP, but is too slow to load for a page's first answer.
    """
    widths = np.diff(knots).astype(np.float64)
    secants = np.diff(values, axis=-1) / widths
    left, right = secants[..., :-1], secants[..., 1:]
    w_left, w_right = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    inner = ratio((w_left + w_right) * left * right, w_left * right + w_right * left)
    first = _end_slope(secants[..., 0], secants[..., 1], widths[0], widths[1])
    last = _end_slope(secants[..., -1], secants[..., -2], widths[-1], widths[-2])
    slopes = np.concatenate([first[..., None], inner, last[..., None]], axis=-1)

    k = np.minimum(np.searchsorted(knots, at, side="right") - 1, len(widths) - 1)
    t = (at - knots[k]) / widths[k]
    rise = secants[..., k] * t * (3 - 2 * t)
    bend = (1 - t) * (slopes[..., k] * (1 - t) - slopes[..., k + 1] * t)
    return values[..., k] + widths[k] * t * (rise + bend)


def single_years(groups: Floats, lower: Ints) -> Floats:
    """People at each age, from groups with these lower bounds. The last stays open."""
    curve = monotone_curve(lower, groups.cumsum(axis=-1) - groups, np.arange(lower[-1] + 1))
    return np.concatenate([np.maximum(np.diff(curve, axis=-1), 0), groups[..., -1:]], axis=-1)


def whole_single_years(exact: Floats, groups: Ints, lower: Ints) -> Ints:
    """Whole people in these proportions, who add up to each group."""
    group_of = np.searchsorted(lower, np.arange(exact.shape[-1]), side="right") - 1
    weights = exact + 1e-9
    fitted = weights * (groups / np.add.reduceat(weights, lower, axis=-1))[..., group_of]
    return np.diff(np.rint(fitted.cumsum(axis=-1)).astype(np.int64), axis=-1, prepend=0)


def _end_slope(near: Floats, far: Floats, near_width: float, far_width: float) -> Floats:
    slope = ((2 * near_width + far_width) * near - near_width * far) / (near_width + far_width)
    return np.maximum(slope, 0)
