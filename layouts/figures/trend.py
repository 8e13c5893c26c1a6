"""A place's total over time, with counts told apart from the estimate and the projection."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from layouts import palette
from layouts.figures.base import Figure, Trace, axis, figure, projected_band
from projection_engine.results.history import COUNT, ESTIMATE, MODELLED, PROJECTION

Series = Mapping[int, int]

_MARKERS = {
    ESTIMATE: ("Census Bureau estimate", "circle", palette.COUNT),
    MODELLED: ("Modelled", "diamond", palette.BASELINE),
}


def _line(name: str, series: Series, colour: str, dash: str, **settings: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": list(series),
        "y": list(series.values()),
        "line": {"color": colour, "width": 2.5, "dash": dash},
        "hovertemplate": f"{name}, %{{x}}: <b>%{{y:,}}</b><extra></extra>",
        **settings,
    }


def trend(table: pd.DataFrame, year: int) -> Figure:
    """`table` is a place's history, with `baseline_population` too under a scenario."""

    def series(rows: pd.DataFrame, column: str) -> Series:
        return dict(zip(rows["year"].tolist(), rows[column].tolist(), strict=True))

    has_scenario = "baseline_population" in table
    base = "baseline_population" if has_scenario else "population"
    counts = series(table[table["kind"] == COUNT], base)
    last_estimate = int(table["year"][table["kind"] != PROJECTION].max())
    future = table[table["year"] >= last_estimate]
    baseline = series(future, base)

    traces = [_line("Census count", counts, palette.COUNT, "solid", mode="lines+markers", zorder=1)]
    for kind, (name, symbol, colour) in _MARKERS.items():
        if latest := series(table[table["kind"] == kind], base):
            bridge = {max(counts): counts[max(counts)], **latest}
            ring = {"size": 7, "symbol": symbol, "color": palette.PAPER}
            ring["line"] = {"color": colour, "width": 1.5}
            traces += [
                _line("", bridge, palette.MUTED, "solid", showlegend=False, hovertemplate=None)
                | {"hoverinfo": "skip"},
                _line(name, latest, colour, "solid", mode="markers", marker=ring, zorder=1),
            ]
    name = "Baseline" if has_scenario else "Projection"
    traces.append(_line(name, baseline, palette.BASELINE, "dot"))
    if has_scenario:
        scenario = series(future, "population")
        traces.append(_line("Your scenario", scenario, palette.SCENARIO, "6px,3px"))

    top = max(max(trace["y"], default=0) for trace in traces)
    tall = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shapes = [
        projected_band(last_estimate, max(baseline)),
        tall | {"type": "line", "x0": year, "x1": year, "line": {"color": palette.SEQUENTIAL[1]}},
    ]
    return figure(
        traces,
        xaxis=axis(showgrid=False, range=[min([*counts, *baseline]) - 3, max(baseline) + 2]),
        yaxis=axis(range=[0, top * 1.1], tickformat="~s" if top >= 1e6 else ","),
        shapes=shapes,
    )
