"""Charts of births, deaths and migration."""

import pandas as pd

from layouts import palette
from layouts.figures.base import Figure, Trace, axis, figure, period_axis, periods

_PARTS = {
    "births_less_deaths": "Births less deaths",
    "net_migration": "Net migration",
    "net_other_states": "Other states",
    "net_within_state": "Within the state",
    "net_international": "Abroad",
}


def components(table: pd.DataFrame) -> Figure:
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
