"""A place's total over time, with counts told apart from the estimate and the projection."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from layouts import palette
from layouts.figures.base import (
    Figure,
    Trace,
    axis,
    escape_label,
    figure,
    projected_band,
    range_band,
)
from layouts.words import wording
from projection_engine.dataset.counts import COUNT, ESTIMATE, MODELED, PROJECTION
from projection_engine.results.history import ADJUSTED

Series = Mapping[int, int]
MAX_LABEL_LENGTH = 36

_MARKERS = {
    ESTIMATE: ("Census Bureau estimate", "circle", palette.COUNT),
    MODELED: ("Modeled", "diamond", palette.BASELINE),
    ADJUSTED: ("Your own figure", "diamond", palette.SCENARIO),
}


def _line(name: str, series: Series, color: str, dash: str, **settings: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": list(series),
        "y": list(series.values()),
        "line": {"color": color, "width": 2.5, "dash": dash},
        "hovertemplate": f"{name}, %{{x}}: <b>%{{y:,}}</b><extra></extra>",
        **settings,
    }


def other_line(
    name: str, years: Iterable[int], values: Iterable[float], color: str = palette.MUTED
) -> Trace:
    """Return another projection's line, which looks the same on every chart."""
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": _label(name),
        "x": list(years),
        "y": list(values),
        "line": {"color": color, "width": 1},
        "marker": {"symbol": "square", "size": 6},
        "hovertemplate": "%{y:,}",
    }


def _other(name: str, rows: pd.DataFrame) -> Trace:
    return other_line(name, rows["year"].tolist(), rows["other_population"].tolist()) | {
        "customdata": list(map(wording.signed, rows["other_less_ours"])),
        "hovertemplate": f"{_label(name)}, %{{x}}: <b>%{{y:,}}</b><br>gap %{{customdata}}"
        "<extra></extra>",
    }


def _label(name: str) -> str:
    return escape_label(
        name if len(name) <= MAX_LABEL_LENGTH else f"{name[: MAX_LABEL_LENGTH - 1]}…"
    )


def trend(
    table: pd.DataFrame,
    year: int,
    *,
    scenario: str = "Your scenario",
    color: str = palette.SCENARIO,
    other: str = "",
    launch: int = 0,
) -> Figure:
    """Draw a place's counts, estimates and projection, and mark the chosen year.

    `table` is a history, with any range, `baseline_population` and `other_population`.
    """

    years, kinds = table["year"].tolist(), table.get("baseline_kind", table["kind"]).tolist()

    def series(column: str, kind: str = "", first: int = 0, last: int = years[-1]) -> Series:
        rows = zip(years, kinds, table[column].tolist(), strict=True)
        return {y: people for y, k, people in rows if first <= y <= last and kind in ("", k)}

    has_scenario = "baseline_population" in table
    base = "baseline_population" if has_scenario else "population"
    counts = series(base, COUNT)
    last_estimate = max(y for y, kind in zip(years, kinds, strict=True) if kind != PROJECTION)
    baseline = series(base, first=last_estimate)

    known = series(base, first=max(counts, default=0), last=last_estimate)
    bridge = _line("", known, palette.MUTED, "solid", showlegend=False, hovertemplate=None)
    traces: list[Trace] = [bridge | {"hoverinfo": "skip"}]
    if counts:
        traces.append(
            _line("Census count", counts, palette.COUNT, "solid", mode="lines+markers", zorder=1)
        )
    for kind, (label, symbol, edge) in _MARKERS.items():
        if latest := series(base, kind):
            ring = {"size": 7, "symbol": symbol, "color": palette.PAPER}
            ring["line"] = {"color": edge, "width": 1.5}
            # An age band's estimate is ours, and one at the launch is a user's.
            name = label if counts and launch not in latest else kind.capitalize()
            traces.append(_line(name, latest, edge, "solid", mode="markers", marker=ring, zorder=1))
    name = "Baseline" if has_scenario else "Projection"
    traces.append(_line(name, baseline, palette.BASELINE, "dot"))
    if has_scenario:
        traces.append(
            _line(_label(scenario), series("population", first=last_estimate), color, "6px,3px")
        )
    if "other_population" in table:
        other = table["other_name"].iloc[0] if "other_name" in table else other
        traces.append(_other(other, table.dropna(subset="other_population")))

    traces += range_band(table, color if has_scenario else palette.BASELINE, name="80% range")

    top = max(max(trace["y"], default=0) for trace in traces) or 1
    tall = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shapes = [
        projected_band(last_estimate, max(baseline)),
        tall | {"type": "line", "x0": year, "x1": year, "line": {"color": palette.SEQUENTIAL[1]}},
    ]
    return figure(
        traces,
        xaxis=axis(showgrid=False, range=[years[0] - 3, max(baseline) + 2]),
        yaxis=axis(range=[0, top * 1.1], tickformat="~s" if top * 1.1 >= 1e6 else ","),
        shapes=shapes,
    )
