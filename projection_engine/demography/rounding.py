"""Round to whole people without losing any."""

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints, ratio


def whole(values: Floats) -> Ints:
    """Round to the nearest integers."""
    return np.rint(values).astype(np.int64)


def largest_remainder(values: Floats, totals: Ints) -> Ints:
    """Round the last axis to sum to totals that are less than one away from its own."""
    # Rounding error must not decide ties, or a rerun with no changes would move people.
    values = values.round(6)
    floors = np.floor(values)
    order = np.argsort((floors - values).round(6), axis=-1, kind="stable")
    rank = np.empty_like(order)
    np.put_along_axis(rank, order, np.arange(values.shape[-1]), axis=-1)
    spare = totals - whole(floors.sum(axis=-1))
    return whole(floors) + (rank < spare[..., None])


def apportion(values: Floats, totals: Ints) -> Ints:
    """Share any totals along the last axis in proportion to values that are not negative."""
    weights = values + 1e-12
    return largest_remainder(weights * (totals / weights.sum(axis=-1))[..., None], totals)


def round_towns(values: Floats, counties: Grouping) -> Ints:
    """Round towns (the last axis) so that the state and each county are within one person."""
    by_county = counties.sum(values.T).T
    county_totals = largest_remainder(by_county, whole(by_county.sum(axis=-1)))
    values = values.round(6)
    floors = np.floor(values)
    spare = county_totals - whole(counties.sum(floors.T).T)
    # One sort for all counties: by county, and within it by remainder.
    order = np.argsort(2 * counties.parent_of + (floors - values).round(6), axis=-1, kind="stable")
    county = np.sort(counties.parent_of)
    rounded_up = np.arange(len(county)) - np.searchsorted(county, county) < spare[..., county]
    extra = np.empty(values.shape, dtype=np.int64)
    np.put_along_axis(extra, order, rounded_up, axis=-1)
    return whole(floors) + extra


def round_in_order(values: Floats, totals: Ints) -> Ints:
    """Round each place's running sum, to a total that is less than one away from its own.

    Largest remainder would starve rare cells in every small town. This is unbiased, keeps the
    subtotals of the leading axes within one, and rounds a finer table to the same coarser one.
    """
    running = values.reshape(len(values), -1).cumsum(axis=1)
    size = np.abs(values).reshape(len(values), -1).cumsum(axis=1)
    running += (totals - running[:, -1])[:, None] * ratio(size, size[:, -1:], 1.0)
    return np.diff(whole(running.round(6)), axis=1, prepend=0).reshape(values.shape)
