"""A place's total over time, with counts told apart from the estimate and the projection."""

from collections.abc import Mapping
from typing import Any

from layouts import palette
from layouts.figures.base import Figure, Trace, axis, figure

Series = Mapping[int, int]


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


def trend(
    counts: Series, baseline: Series, scenario: Series | None, last_estimate: int, year: int
) -> Figure:
    def future(series: Series) -> Series:
        return {when: people for when, people in series.items() if when >= last_estimate}

    estimate = {when: people for when, people in baseline.items() if when <= last_estimate}
    traces = [_line("Census count", counts, palette.COUNT, "solid", mode="lines+markers", zorder=1)]
    if len(estimate) > 1:
        ring = {"size": 7, "color": palette.PAPER, "line": {"color": palette.COUNT, "width": 1.5}}
        later = dict(list(estimate.items())[1:])
        traces += [
            _line("", estimate, palette.MUTED, "solid", showlegend=False, hovertemplate=None)
            | {"hoverinfo": "skip"},
            _line("Estimate", later, palette.COUNT, "solid", mode="markers", marker=ring, zorder=1),
        ]
    name = "Baseline" if scenario else "Projection"
    traces.append(_line(name, future(baseline), palette.BASELINE, "dot"))
    if scenario:
        traces.append(_line("Your scenario", future(scenario), palette.SCENARIO, "6px,3px"))

    top = max(max(trace["y"], default=0) for trace in traces)
    tall = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shapes = [
        tall
        | {"type": "rect", "x0": last_estimate, "x1": max(baseline)}
        | {"fillcolor": palette.SEQUENTIAL[0], "line": {"width": 0}},
        tall | {"type": "line", "x0": year, "x1": year, "line": {"color": palette.SEQUENTIAL[1]}},
    ]
    return figure(
        traces,
        xaxis=axis(showgrid=False, range=[min([*counts, *baseline]) - 3, max(baseline) + 2]),
        yaxis=axis(range=[0, top * 1.1], tickformat="~s" if top >= 1e6 else ","),
        shapes=shapes,
    )
