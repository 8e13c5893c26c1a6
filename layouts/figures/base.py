"""The look that all figures share."""

from typing import Any

from layouts import palette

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
    return {
        "fixedrange": True,
        "ticklabelstandoff": 4,
        "ticklabeloverflow": "allow",
        "gridcolor": palette.GRID,
        "zerolinecolor": palette.MUTED,
    } | settings


def figure(traces: list[Trace], **layout: Any) -> Figure:
    defaults = {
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
    return {"data": traces, "layout": defaults | layout}
