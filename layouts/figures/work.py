"""The Work and aging page's charts over time."""

import pandas as pd

from layouts import palette
from layouts.figures.base import Figure, axis, figure, period_axis, periods, projected_band
from layouts.figures.lines import by_year
from projection_engine.dataset.model import Dataset

_FLOWS = {"entrants": "Entrants", "retirements": "Retirements", "other": "Other change"}


def groups_over_time(table: pd.DataFrame, group: str, dataset: Dataset) -> Figure:
    """Draw each group's `population` by `year`, and shade the projected years."""
    chart = by_year(table, group, from_zero=True)
    chart["layout"]["shapes"] = [projected_band(dataset.first_change_year, dataset.years[-1])]
    chart["layout"]["xaxis"]["tickvals"] = list(dataset.years)
    return chart


def against_baseline(table: pd.DataFrame, column: str, dataset: Dataset) -> Figure:
    """Draw a column by `year`, beside the baseline's if the table has that."""
    names = {column: "Projection"}
    if f"baseline_{column}" in table:
        names = {f"baseline_{column}": "Baseline", column: "Your scenario"}
    lines = table.rename(columns=names).melt("year", list(names.values()), "line", "population")
    chart = groups_over_time(lines, "line", dataset)
    for trace, color in zip(chart["data"], (palette.BASELINE, palette.SCENARIO), strict=False):
        trace["line"]["color"] = color
    return chart


def flows(table: pd.DataFrame) -> Figure:
    """Draw each period's changes in the labor force, with retirements below zero."""
    labels, changes = periods(table), table.assign(retirements=-table["retirements"])
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": labels,
            "y": changes[column].tolist(),
            "marker": {"color": color},
            "hovertemplate": "%{y:+,}",
        }
        for (column, name), color in zip(_FLOWS.items(), palette.SERIES, strict=False)
    ]
    return figure(
        traces,
        margin={"l": 64, "r": 8, "t": 46, "b": 40},
        hovermode="x unified",
        xaxis=period_axis(labels),
        yaxis=axis(tickformat=",~f"),
    )
