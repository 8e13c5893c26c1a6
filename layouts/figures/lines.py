"""Several series on one pair of axes, told apart by dash as well as color."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from layouts import palette
from layouts.figures.base import (
    Figure,
    Trace,
    axis,
    escape_label,
    figure,
    period_axis,
    periods,
    projected_band,
    range_band,
)

_DASHES = (
    "solid",
    "6px,3px",
    "dot",
    "dashdot",
    "12px,4px",
    "8px,8px",
    "3px,5px",
    "16px,3px,2px,3px",
    "2px,2px",
)
_COLORS = (*palette.LINES, "#b3262d", "#5b4bc4")


def _lines(
    x: Sequence[Any],
    series: Mapping[str, Sequence[Any]],
    number: str,
    styles: Mapping[str, int] | None = None,
) -> list[Trace]:
    """Return a line for each series. `styles` gives each name's index among the line styles."""
    styles = styles or {name: index for index, name in enumerate(series)}
    return [
        {
            "type": "scatter",
            "mode": "lines",
            "name": escape_label(name),
            "x": list(x),
            "y": list(values),
            "line": {
                "color": _COLORS[styles[name] % len(_COLORS)],
                "dash": _DASHES[styles[name] % len(_DASHES)],
                "width": 2.25 if styles[name] else 3.5,
            },
            "hovertemplate": f"%{{y:{number}}}",
        }
        for name, values in series.items()
    ]


def _figure(traces: list[Trace], xaxis: dict[str, Any], **yaxis: Any) -> Figure:
    """Lay out a line chart."""
    return figure(
        traces,
        margin={"l": 72, "r": 16, "t": 36, "b": 40},
        hovermode="x unified",
        hoverlabel={"namelength": -1},
        xaxis=xaxis,
        yaxis=axis(**{"tickformat": ",~f", **yaxis}),
    )


def by_year(
    table: pd.DataFrame, group: str, *, from_zero: bool, styles: Mapping[str, int] | None = None
) -> Figure:
    """Draw `population` by `year` for each `group`, with any 80% ranges.

    `styles` gives each group's index among the line styles.
    """
    series = {
        str(name): rows["population"].tolist() for name, rows in table.groupby(group, sort=False)
    }
    years = table["year"].unique().tolist()
    traces = _lines(years, series, ",", styles)
    for name, line in zip(series, list(traces), strict=True):
        traces += range_band(table[table[group] == name], line["line"]["color"])
    return _figure(
        traces,
        axis(showgrid=False, tickvals=years, tickangle=0),
        rangemode="tozero" if from_zero else "normal",
    )


def shares(table: pd.DataFrame, group: str) -> Figure:
    """Draw `percent` by `year` for each `group`."""
    chart = by_year(table.assign(population=table["percent"]), group, from_zero=True)
    chart["layout"]["yaxis"]["ticksuffix"] = "%"
    chart["layout"]["margin"]["l"] = 44
    return chart


def by_period(table: pd.DataFrame, columns: Mapping[str, str], first_projected: int) -> Figure:
    """Draw a line for each column, by period. `columns` maps each to its legend."""
    labels = periods(table)
    series = {name: table[column].tolist() for column, name in columns.items()}
    chart = _figure(_lines(labels, series, ",~f"), period_axis(labels), rangemode="tozero")
    # A category's place on the axis is its position, and it reaches half-way to the next.
    past = int((table["end_year"] <= first_projected).sum())
    band = projected_band(0, 0) | {"x0": past - 0.5, "x1": len(labels) - 0.5}
    chart["layout"]["shapes"] = [band]
    chart["layout"]["xaxis"]["range"] = [-0.5, len(labels) - 0.5]
    return chart


def growth(table: pd.DataFrame, columns: Mapping[str, str], first_projected: int) -> Figure:
    """Draw growth rates as steps, each as wide as its period."""
    years = table[["start_year", "end_year"]].to_numpy().ravel().tolist()
    series = {name: table[column].repeat(2).tolist() for column, name in columns.items()}
    chart = _figure(_lines(years, series, "+.2f"), axis(showgrid=False), ticksuffix="%")
    chart["layout"]["hovermode"] = "closest"
    chart["layout"]["shapes"] = [projected_band(first_projected, years[-1])]
    return chart
