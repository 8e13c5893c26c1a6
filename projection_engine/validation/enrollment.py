"""Forecast every district from each past fall, with only what was known then, and score it."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats
from projection_engine.build.school_history import (
    MAX_HORIZON,
    PANDEMIC_FALL,
    REBOUND_FALL,
    SchoolHistory,
    school_history,
)
from projection_engine.build.schools import has_every_grade, is_for_tuning, outcomes
from projection_engine.build.sources.folder import Sources
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.tables.schools import HORIZONS, SPANS, K
from projection_engine.demography.rounding import whole
from projection_engine.schools.cohort_survival import KINDERGARTEN_AGE
from projection_engine.schools.tables import log_error

_PLAIN_YEARS = 5
_SIZES = {"Under 500 pupils": 0, "500 to 1,999": 500, "2,000 or more": 2_000}


def backtest(sources: Sources, dataset: Dataset) -> dict[str, Any]:
    """Return mean errors of the K to 12 total, in percent, and how often the ranges held."""
    history = school_history(sources)
    complete, tuning = has_every_grade(history), is_for_tuning(history)
    forecasts: dict[str, Callable[[int], Floats]] = {
        "No change": lambda launch: np.stack([history.pupils(launch)] * (MAX_HORIZON + 1)),
        "Plain cohort survival": lambda launch: _plain_cohort_survival(history, launch),
        "Ours": history.forecasts.__getitem__,
    }
    groups = {"all": complete, "tuning": complete & tuning, "held_out": complete & ~tuning}
    return {
        "launches": [min(history.forecasts), max(history.forecasts)],
        "horizons": list(HORIZONS),
        "districts": {name: int(members.sum()) for name, members in groups.items()},
        "errors": {
            group: {name: _mean_errors(history, f, members) for name, f in forecasts.items()}
            for group, members in groups.items()
        },
        "in_range": dict(_coverage(history, dataset, ~tuning)),
    }


def _plain_cohort_survival(history: SchoolHistory, launch: int) -> Floats:
    """Project by five years of ratios, less the pandemic's, with births held at their latest."""
    usual = (PANDEMIC_FALL, REBOUND_FALL)
    falls = [fall for fall in range(launch - _PLAIN_YEARS + 1, launch + 1) if fall not in usual]
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.sum([history.pupils(fall)[:, K + 1 :] for fall in falls], axis=0)
        ratios = ratios / np.sum([history.pupils(fall - 1)[:, K:-1] for fall in falls], axis=0)
        falls = [f for f in falls if f > history.birth_years[0] + KINDERGARTEN_AGE]
        entering = np.sum([history.pupils(fall)[:, K] for fall in falls], axis=0)
        entering = entering / np.sum([history.births(fall) for fall in falls], axis=0)
        pupils = [history.pupils(launch)]
        for fall in range(launch + 1, launch + MAX_HORIZON + 1):
            kindergarten = entering * history.births(fall, launch, projected=False)
            later = ratios * pupils[-1][:, K:-1]
            pupils.append(np.column_stack([0 * kindergarten, kindergarten, later]))
    return np.stack(pupils)


def _mean_errors(
    history: SchoolHistory, forecast: Callable[[int], Floats], districts: NDArray[np.bool_]
) -> list[float]:
    """Return a forecast's mean absolute percent error in the K to 12 total, by horizon."""
    errors: dict[int, list[Floats]] = {horizon: [] for horizon in HORIZONS}
    for launch in history.forecasts:
        totals = forecast(launch)[:, districts, K:].sum(axis=-1)
        for horizon in (h for h in HORIZONS if launch + h in history.falls):
            counted = history.pupils(launch + horizon)[districts, K:].sum(axis=-1)
            errors[horizon].append(np.abs(totals[horizon] / counted - 1))
    return [round(100 * float(np.mean(own)), 2) for own in errors.values()]


def _coverage(
    history: SchoolHistory, dataset: Dataset, districts: NDArray[np.bool_]
) -> Iterator[tuple[str, list[int]]]:
    """Yield the percent of counts inside their range at each horizon, by size and by span."""
    inside: dict[str, list[int]] = {name: [] for name in (*_SIZES, *SPANS)}
    for horizon in HORIZONS:
        for span, (name, grades) in enumerate(SPANS.items()):
            found = outcomes(history, horizon, grades, districts)
            start, projected, counted = map(np.concatenate, zip(*found, strict=True))
            limit = log_error(dataset, span, whole(start), np.full((len(start), 1), horizon))
            held = np.abs(np.log(projected / counted)) <= limit[:, 0]
            inside[name].append(round(100 * held.mean()))
            if span == 0:
                size = np.searchsorted(list(_SIZES.values()), start, side="right") - 1
                for at, label in enumerate(_SIZES):
                    inside[label].append(round(100 * held[size == at].mean()))
    yield from inside.items()


def as_markdown(scores: dict[str, Any]) -> str:
    """Return the enrollment backtest's scores as Markdown tables."""
    header = " | ".join(f"{h} year{'s' * (h > 1)}" for h in scores["horizons"])
    rule = "|---|" + "--:|" * len(scores["horizons"])
    titles = {"all": "all {} districts", "held_out": "the {} districts held out"}
    lines = []
    for group, title in titles.items():
        lines += [
            f"| Mean error in percent, {title.format(scores['districts'][group])} | {header} |"
        ]
        rows = scores["errors"][group].items()
        lines += [
            rule,
            *(f"| {name} | {' | '.join(f'{e:.2f}' for e in row)} |" for name, row in rows),
            "",
        ]
    lines += [f"| Held-out counts inside the 80% range | {header} |", rule]
    rows = scores["in_range"].items()
    return "\n".join(
        [*lines, *(f"| {n} | {' | '.join(f'{p}%' for p in row)} |" for n, row in rows), ""]
    )
