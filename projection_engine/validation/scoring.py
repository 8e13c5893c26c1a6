"""Score projections against what happened, and against each other."""

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats


def score(ours: Floats, actual: Floats) -> dict[str, float]:
    """Return percent errors: the absolute ones' mean, median and weighted mean, and the bias."""
    errors = 100 * (ours / actual - 1)
    figures = {
        "mean": np.abs(errors).mean(),
        "median": np.median(np.abs(errors)),
        "weighted": np.average(np.abs(errors), weights=actual),
        "bias": errors.mean(),
    }
    return {"count": errors.size, **{name: _rounded(value) for name, value in figures.items()}}


def compared(projected: Floats, reference: Floats, actual: Floats) -> dict[str, float]:
    """Return a score, with the gap between its errors and a reference's, and its standard error.

    A gap is above zero where the reference did better. Places are paired, and taken as independent.
    """
    gaps = 100 * (np.abs(projected - actual) - np.abs(reference - actual)) / actual
    figures = score(projected, actual)
    for name, weights in (("mean", np.ones(len(gaps))), ("weighted", actual)):
        shares = weights / weights.sum()
        gap = shares @ gaps
        variance = ((shares * (gaps - gap)) ** 2).sum() * len(gaps) / (len(gaps) - 1)
        figures |= {f"{name}_gap": _rounded(gap), f"{name}_se": _rounded(np.sqrt(variance))}
    return figures


def given_total(projected: Floats, actual: Floats) -> Floats:
    """Scale a projection so that its places sum to the actual total."""
    return projected * float(actual.sum() / projected.sum())


def percent(inside: NDArray[np.bool_]) -> float:
    """Return the percentage of values that are true."""
    return round(100 * float(inside.mean()), 1)


def _rounded(value: float | np.floating) -> float:
    return round(float(value), 2) + 0.0  # adding zero turns -0.0 into 0.0
