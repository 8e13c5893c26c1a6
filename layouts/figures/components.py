"""What adds people and what takes them away, period by period."""

import pandas as pd

from layouts import palette
from layouts.figures.base import Figure, Trace, axis, figure


def components(table: pd.DataFrame) -> Figure:
    """`table` is one place's components table."""
    periods = [
        f"{start}–{end % 100:02d}"
        for start, end in zip(table["start_year"], table["end_year"], strict=True)
    ]
    parts = {
        "Births less deaths": table["births"] - table["deaths"],
        "Other states": table["in_other_states"] - table["out_other_states"],
        "Within the state": table["net_within_state"],
        "Abroad": table["net_international"],
    }
    hover = "%{y:+,}"
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": name,
            "x": periods,
            "y": people.tolist(),
            "marker": {"color": colour},
            "hovertemplate": hover,
        }
        for (name, people), colour in zip(parts.items(), palette.SERIES, strict=True)
        if people.any()
    ]
    diamond = {"symbol": "diamond", "size": 9, "color": palette.PAPER}
    traces.append(
        {
            "type": "scatter",
            "mode": "markers",
            "name": "Total change",
            "x": periods,
            "y": (table["end"] - table["start"]).tolist(),
            "marker": diamond | {"line": {"color": palette.INK, "width": 1.5}},
            "hovertemplate": hover,
        }
    )
    return figure(
        traces,
        barmode="relative",
        bargap=0.35,
        margin={"l": 64, "r": 0, "t": 68, "b": 28},
        hovermode="x unified",
        xaxis=axis(type="category", showgrid=False, tickangle=0, tickfont={"size": 10}),
        yaxis=axis(tickformat=","),
    )
