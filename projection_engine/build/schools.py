"""Estimate the tables of school enrollment."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.school_history import (
    FIRST_LAUNCH,
    PANDEMIC_FALL,
    SchoolHistory,
    school_history,
)
from projection_engine.build.sources import schools
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.dataset.tables.schools import FALLS_PER_PERIOD, HORIZONS, SIZES, SPANS, K
from projection_engine.schools.cohort_survival import KINDERGARTEN_AGE

DESE = "Massachusetts Department of Elementary and Secondary Education"
_BASE_FALLS = 5  # the length of a base period with equal weights
_COVERAGE = 0.8
_EVEN_SIZES = np.geomspace(10, 10_000, 61)


def has_schools(base: BaseDecade) -> bool:
    return base.launch_year >= PANDEMIC_FALL and base.sources.has(schools.MEMBERS)


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the enrollment tables, or nothing if the sources are too old to have them."""
    if not has_schools(base):
        return []
    history = school_history(base.sources)
    latest = history.falls[-1]
    fifths = tuple(fall for fall in history.falls if fall % FALLS_PER_PERIOD == 0)
    recorded = tuple(range(latest + 1, history.birth_years[-1] + KINDERGARTEN_AGE + 1))
    periods = tuple(fall for fall in fifths if fall >= FIRST_LAUNCH)
    launches = tuple(latest - horizon for horizon in reversed(HORIZONS))

    def total(pupils: Floats, fall: int) -> Floats:
        return np.rint(pupils[:, K:].sum(axis=1)) * history.comparable(fall, latest)

    def in_periods(of_fall: Floats) -> Floats:
        same = np.stack([history.comparable(end - FALLS_PER_PERIOD + 1, latest) for end in periods])
        return np.rint(of_fall.reshape(len(periods), FALLS_PER_PERIOD, -1).sum(axis=1)) * same

    falls = range(periods[0] - FALLS_PER_PERIOD + 1, periods[-1] + 1)
    kindergarten = {
        "births": in_periods(np.stack([history.births(fall) for fall in falls])),
        "students": in_periods(np.stack([history.pupils(fall)[:, K] for fall in falls])),
    }
    totals = np.stack([total(history.pupils(fall), fall) for fall in fifths])
    past = np.stack([total(history.forecasts[fall][latest - fall], fall) for fall in launches])
    cohorts = np.rint([history.births(fall) for fall in recorded])

    def info(years: tuple[int, ...], kind: str, source: str = "") -> TableInfo:
        span = "-".join(dict.fromkeys(map(str, (years[0], years[-1]))))
        return TableInfo(source or f"{DESE}, Enrollment by Grade", span, kind)

    both = f"{DESE}; Massachusetts Department of Public Health births"
    scored = info((FIRST_LAUNCH, latest), "estimate", "Our forecasts from past falls, scored")
    return [
        (
            Grid("enrollment", {"students": history.pupils(latest)[None]}, (latest,)),
            info((latest,), "count"),
        ),
        (Grid("enrollment_totals", {"students": totals}, fifths), info(fifths, "count")),
        (Grid("grade_ratios", {"ratio": _ratios(history)}), info(periods, "estimate", both)),
        (
            Grid("kindergarten_cohorts", {"births": cohorts}, recorded),
            info(recorded, "estimate", "Massachusetts Department of Public Health births"),
        ),
        (Grid("kindergarten_periods", kindergarten, periods), info(periods, "estimate", both)),
        (Grid("past_enrollment_forecasts", {"students": past}, launches), scored),
        (Grid("enrollment_errors", {"error": _errors(history)}), scored),
    ]


def _ratios(history: SchoolHistory) -> Floats:
    """Return grade ratios by (base period, district, grade), in the order of BASE_PERIODS."""
    latest = history.falls[-1]

    def plain(falls: range) -> Floats:
        return history.ratios(latest, dict.fromkeys(falls, 1.0), history.kindergarten_falls(falls))

    recent, earlier = (
        range(latest - 2, latest + 1),
        range(PANDEMIC_FALL - _BASE_FALLS, PANDEMIC_FALL),
    )
    weighted = history.weighted_ratios(latest)
    # A district that has changed since then has no ratios from before the pandemic.
    same = history.comparable(earlier[0], latest)[:, None]
    return np.round([weighted, plain(recent), np.where(same, plain(earlier), weighted)], 4)


def is_for_tuning(history: SchoolHistory) -> NDArray[np.bool_]:
    """Return every other district. Weights and ranges come from these, and the rest test them."""
    complete = has_every_grade(history)
    return np.where(complete, complete.cumsum(), (~complete).cumsum()) % 2 == 1


def has_every_grade(history: SchoolHistory) -> NDArray[np.bool_]:
    """Return the districts with pupils in K to 12 all through the backtest and its base period."""
    falls = range(FIRST_LAUNCH - _BASE_FALLS, history.falls[-1] + 1)
    return np.all([history.pupils(fall)[:, K:] > 0 for fall in falls], axis=(0, 2))


def outcomes(
    history: SchoolHistory, horizon: int, grades: slice, districts: NDArray[np.bool_]
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Yield, for each launch, districts' pupils at the launch, as projected, and as counted."""
    for launch, forecast in history.forecasts.items():
        if launch + horizon in history.falls:
            falls = history.pupils(launch), forecast[horizon], history.pupils(launch + horizon)
            start, projected, counted = (pupils[:, grades].sum(axis=1) for pupils in falls)
            kept = districts & history.comparable(launch, history.falls[-1])
            kept &= np.minimum(np.minimum(start, projected), counted) > 0
            yield start[kept], projected[kept], counted[kept]


def _errors(history: SchoolHistory) -> Floats:
    """Return the 80% errors by (horizon, span, size). A nearer year is never less certain."""
    errors = np.empty((len(HORIZONS), len(SPANS), len(SIZES)))
    for at, span in np.ndindex(errors.shape[:2]):
        found = outcomes(history, HORIZONS[at], list(SPANS.values())[span], is_for_tuning(history))
        start, projected, counted = map(np.concatenate, zip(*found, strict=True))
        errors[at, span] = _limits_by_size(start, np.abs(np.log(projected / counted)))
    return np.maximum.accumulate(errors, axis=0)


def _limits_by_size(pupils: Floats, misses: Floats) -> Floats:
    """Return the error that 80% of forecasts stay within, for each of SIZES.

    An error's variance has a part that all districts share, and a part that falls with their
    pupils. The size at which the two are equal is the most likely one, under Laplace errors.
    """
    scales = np.sqrt(1 + _EVEN_SIZES[:, None] / pupils)
    best = np.argmin(np.log((misses / scales).mean(axis=1)) + np.log(scales).mean(axis=1))
    limit = np.quantile(misses / scales[best], _COVERAGE)
    limits: Floats = limit * np.sqrt(1 + _EVEN_SIZES[best] / np.array(SIZES))
    return limits
