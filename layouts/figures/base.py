"""The look that all figures share."""

import html
from collections.abc import Sequence
from typing import Any

import pandas as pd

from layouts import palette
from layouts.words import wording

Figure = dict[str, Any]
Trace = dict[str, Any]

CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "scrollZoom": False,
    # Without a local topology, plotly.js asks a CDN for one even though no map here uses it.
    "topojsonURL": "assets/topojson/",
}
FONT = 'Inter, system-ui, -apple-system, "Segoe UI", sans-serif'


def axis(**settings: Any) -> dict[str, Any]:
    """Return the usual axis, with any further settings."""
    return {
        "fixedrange": True,
        "ticklabelstandoff": 4,
        "ticklabeloverflow": "allow",
        "gridcolor": palette.GRID,
        "zerolinecolor": palette.MUTED,
    } | settings


def periods(table: pd.DataFrame) -> list[str]:
    """Return a label for each row's period, such as "2020–25"."""
    return list(map(wording.period, table["start_year"], table["end_year"]))


def period_axis(labels: list[str]) -> dict[str, Any]:
    """Return an axis of periods. Each label takes two lines, so that they fit on a phone."""
    lines = [label.replace("–", "<br>–") for label in labels]
    return axis(type="category", showgrid=False, tickangle=0, tickvals=labels, ticktext=lines)


def projected_band(start: int, end: int) -> dict[str, Any]:
    """Return the shading behind the projected years."""
    frame = {"type": "rect", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
    return frame | {"layer": "below", "fillcolor": palette.SEQUENTIAL[0], "line": {"width": 0}}


def range_band(
    rows: pd.DataFrame, color: str, *, name: str = "", columns: str = "{}_80"
) -> list[Trace]:
    """Return the traces of a table's 80% range by `year`, if it has one.

    With a `name`, the band appears in the legend.
    """
    low, high = columns.format("low"), columns.format("high")
    if low not in rows or (rows := rows.dropna(subset=low)).empty:
        return []

    def outline(part: pd.DataFrame) -> Trace:
        years = part["year"].tolist()
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name or "80% range",
            "x": [*years, *years[::-1]],
            "y": [*part[low].tolist(), *part[high].tolist()[::-1]],
            "line": {"width": 0, "color": color},
        }

    # The band starts at a count or a recorded total, where the pointer must find no range.
    wide = rows[rows[low] != rows[high]]
    spans = [f"{a:,} to {b:,}" for a, b in zip(wide[low], wide[high], strict=True)]
    labels = {
        "text": [*spans, *spans[::-1]],
        "hovertemplate": "80% range: %{text}<extra></extra>",
        "showlegend": False,
    }
    band = {
        "fill": "toself",
        "fillcolor": f"{color}26",
        "showlegend": bool(name),
        "legendrank": 2000,
        "hoverinfo": "skip",
    }
    return [outline(wide) | labels, outline(rows) | band]


def figure(traces: list[Trace], **layout: Any) -> Figure:
    """Return a figure with the usual fonts, margins and legend."""
    defaults: dict[str, Any] = {
        "font": {"family": FONT, "size": 12, "color": palette.MUTED},
        "margin": {"l": 56, "r": 8, "t": 46, "b": 28},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": 11},
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "hoverlabel": {
            "bgcolor": palette.PAPER,
            "bordercolor": palette.GRID,
            "font": {"family": FONT, "color": palette.INK},
        },
        "dragmode": False,
    }
    layout = defaults | layout
    if layout.get("yaxis", {}).get("tickformat", "").startswith(","):
        # A nation's millions would lose their first digits in the usual margin.
        values = [y for trace in traces for y in trace.get("y", ()) if isinstance(y, int)]
        digits = max((len(f"{1.1 * y:,.0f}") for y in values), default=0)  # a tick may lie above
        layout["margin"] = layout["margin"] | {"l": max(layout["margin"]["l"], 7 * digits + 9)}
    return {"data": traces, "layout": layout}


def escape_label(text: str) -> str:
    """Escape a user's text, which Plotly would otherwise read as HTML or a template."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def size_labels(ticks: Sequence[int]) -> list[str]:
    """Return the tick labels of a pyramid's axis, which runs both ways from zero."""
    step = min(abs(tick) for tick in ticks if tick)
    unit, mark = (1e6, "M") if step >= 1e6 else (1e3, "k") if step >= 10_000 else (1, "")
    return [f"{abs(tick) / unit:,.10g}{mark}" if tick else "0" for tick in ticks]
