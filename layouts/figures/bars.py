"""Bar charts. Most are horizontal, so that long labels stay readable on a phone."""

import textwrap
from collections.abc import Mapping

import pandas as pd

from layouts import palette
from layouts.figures.base import Figure, Trace, axis, escape_label, figure, period_axis, periods

_LABEL_WIDTH = 20
THEN_AND_NOW = (palette.SERIES[2], palette.SERIES[0])

_PARTS = {
    "births_less_deaths": "Births less deaths",
    "net_migration": "Net migration",
    "net_other_states": "Other states",
    "net_within_state": "Within the state",
    "net_international": "Abroad",
}


def _bars(table: pd.DataFrame, label: str, column: str, name: str, color: str) -> Trace:
    """Return one series of horizontal bars."""
    return {
        "type": "bar",
        "orientation": "h",
        "name": escape_label(name),
        "x": table[column].tolist(),
        "y": [
            "<br>".join(map(escape_label, textwrap.wrap(text, _LABEL_WIDTH)))
            for text in table[label]
        ],
        "marker": {"color": color},
        "hovertemplate": "%{y}: <b>%{x:,}</b>",
    }


def _figure(traces: list[Trace], xaxis: Trace, **layout: object) -> Figure:
    """Lay out a chart of horizontal bars."""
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
    """Draw horizontal bars with their numbers. `columns` maps each column to its legend."""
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
    """Draw stacked bars from a table with a `percent` for each `label` and `group`."""
    groups = table.groupby(group, sort=False)
    traces: list[Trace] = [
        _bars(rows, label, "percent", str(name), color)
        | {"hovertemplate": "%{y}: <b>%{x:.1f}%</b>"}
        for (name, rows), color in zip(groups, palette.LINES, strict=False)
    ]
    for trace in traces:
        trace["marker"]["line"] = {"color": palette.PAPER, "width": 0.5}
    return _figure(traces, {"range": [0, 100], "ticksuffix": "%"}, barmode="stack")


def components(table: pd.DataFrame) -> Figure:
    """Draw each period's components of change as stacked bars, and mark their total."""
    labels = periods(table)
    parts = {name: table[column] for column, name in _PARTS.items() if column in table}
    hover = "%{y:+,}"
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": name,
            "x": labels,
            "y": people.tolist(),
            "marker": {"color": color},
            "hovertemplate": hover,
        }
        for (name, people), color in zip(parts.items(), palette.SERIES, strict=False)
        if people.any()
    ]
    diamond = {"symbol": "diamond", "size": 9, "color": palette.PAPER}
    traces.append(
        {
            "type": "scatter",
            "mode": "markers",
            "name": "Total change",
            "x": labels,
            "y": table["total_change"].tolist(),
            "marker": diamond | {"line": {"color": palette.INK, "width": 1.5}},
            "hovertemplate": hover,
        }
    )
    return figure(
        traces,
        barmode="relative",
        bargap=0.35,
        margin={"l": 64, "r": 0, "t": 68, "b": 40},
        hovermode="x unified",
        xaxis=period_axis(labels),
        yaxis=axis(tickformat=","),
    )


def net_migrants(table: pd.DataFrame) -> Figure:
    """Draw net migrants by age."""
    net = table["net_migrants"].tolist()
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": net,
        "y": table["age"].tolist(),
        "marker": {"color": [palette.DIVERGING[-1 if people > 0 else 1] for people in net]},
        "hovertemplate": "%{y}: <b>%{x:+,}</b><extra></extra>",
    }
    return figure(
        [bars],
        bargap=0.15,
        margin={"l": 78, "r": 20, "t": 8, "b": 28},
        xaxis=axis(tickformat=",", tickangle=0, nticks=5),
        yaxis=axis(type="category", dtick=1, tickfont={"size": 11}, showgrid=False),
    )
