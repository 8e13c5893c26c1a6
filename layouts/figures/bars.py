"""Bars that lie flat, so that long labels stay readable on a phone."""

import textwrap
from collections.abc import Mapping

import pandas as pd

from layouts import palette
from layouts.figures.base import Figure, Trace, axis, figure, plain

_LABEL_WIDTH = 20
THEN_AND_NOW = (palette.SERIES[2], palette.SERIES[0])


def _bars(table: pd.DataFrame, label: str, column: str, name: str, color: str) -> Trace:
    return {
        "type": "bar",
        "orientation": "h",
        "name": plain(name),
        "x": table[column].tolist(),
        "y": ["<br>".join(map(plain, textwrap.wrap(text, _LABEL_WIDTH))) for text in table[label]],
        "marker": {"color": color},
        "hovertemplate": "%{y}: <b>%{x:,}</b>",
    }


def _figure(traces: list[Trace], xaxis: Trace, **layout: object) -> Figure:
    return figure(
        traces,
        showlegend=len(traces) > 1,
        margin={"l": 8, "r": 20, "t": 30 if len(traces) > 1 else 8, "b": 28},
        hoverlabel={"namelength": -1},
        xaxis=axis(tickangle=0, nticks=4, **xaxis),
        yaxis=axis(type="category", dtick=1, autorange="reversed", automargin=True, showgrid=False),
        **layout,
    )


def bars(
    table: pd.DataFrame,
    label: str,
    columns: Mapping[str, str],
    colors: tuple[str, ...] = THEN_AND_NOW,
) -> Figure:
    """`columns` gives the legend's name for each column to draw. Each bar shows its number."""
    written = {"texttemplate": "%{x:,}", "textposition": "outside", "cliponaxis": False}
    traces = [
        _bars(table, label, column, name, color) | written
        for (column, name), color in zip(columns.items(), colors[-len(columns) :], strict=True)
    ]
    values = table[list(columns)].to_numpy(dtype=float)
    low, high = values.min(initial=0), values.max(initial=0)
    room = (0.75 if low < 0 < high else 0.4) * (high - low) or 1  # for the numbers
    span = [low - room if low else 0, high + room if high or not low else 0]
    return _figure(traces, {"range": span, "showticklabels": False, "showgrid": False})


def stacked_shares(table: pd.DataFrame, label: str, group: str) -> Figure:
    """`table` has a `percent` for each `label` and `group`."""
    groups = table.groupby(group, sort=False)
    traces: list[Trace] = [
        _bars(rows, label, "percent", str(name), color)
        | {"hovertemplate": "%{y}: <b>%{x:.1f}%</b>"}
        for (name, rows), color in zip(groups, palette.LINES, strict=False)
    ]
    for trace in traces:
        trace["marker"]["line"] = {"color": palette.PAPER, "width": 0.5}
    return _figure(traces, {"range": [0, 100], "ticksuffix": "%"}, barmode="stack")
