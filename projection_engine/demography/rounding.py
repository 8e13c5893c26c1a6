"""Round to whole people without losing any."""

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints


def whole(values: Floats) -> Ints:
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
    rounded = np.empty(values.shape, dtype=np.int64)
    for county in range(counties.count):
        towns = counties.parent_of == county
        rounded[..., towns] = largest_remainder(values[..., towns], county_totals[..., county])
    return rounded
