"""Net migrants by age in one period."""

import pandas as pd

from layouts import palette
from layouts.figures.base import Figure, axis, figure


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
