"""The Schools page's charts, with what was counted told apart from what is projected."""

from collections.abc import Sequence

import numpy as np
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
from layouts.figures.map import COLOR_BAR, TRIMMED_PERCENT, map_figure, map_layer, selection_outline
from layouts.view import View
from projection_engine.dataset.counts import COUNT
from projection_engine.dataset.places import TOWN
from projection_engine.schools.facts import PARTLY_RECORDED, RECORDED

_KINDS = {COUNT: "counted", RECORDED: "recorded", PARTLY_RECORDED: "partly projected"}


def _line(name: str, rows: pd.DataFrame, column: str, color: str, dash: str) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": rows["year"].tolist(),
        "y": rows[column].tolist(),
        "line": {"color": color, "width": 2.5, "dash": dash},
        "hovertemplate": f"{name}, fall %{{x}}: <b>%{{y:,}}</b><extra></extra>",
    }


def enrollment_trend(table: pd.DataFrame, fall: int) -> Figure:
    """Draw counted and projected pupils, and mark the chosen fall.

    `table` has `students` by `year` and `kind`, their range, and any `baseline_students`.
    """
    counts = table[table["kind"] == COUNT]
    latest, last = int(counts["year"].max()), int(table["year"].max())
    ahead = table[table["year"] >= latest]
    # The lines and the band start at the latest count.
    ahead = ahead.fillna(dict.fromkeys(ahead.columns, ahead["students"]))
    counted = _line("Count", counts, "students", palette.COUNT, "solid")
    traces: list[Trace] = [counted | {"mode": "lines+markers", "marker": {"size": 7}, "zorder": 1}]
    color = palette.BASELINE
    if "baseline_students" in table:
        traces.append(_line("Baseline", ahead, "baseline_students", color, "dot"))
        color = palette.SCENARIO
        traces.append(_line("Your scenario", ahead, "students", color, "6px,3px"))
    else:
        traces.append(_line("Projection", ahead, "students", color, "dot"))
    traces += range_band(ahead, color, name="80% range")
    top = max(max(trace["y"], default=0) for trace in traces) or 1
    marker = {"type": "line", "x0": fall, "x1": fall, "yref": "paper", "y0": 0, "y1": 1}
    return figure(
        traces,
        xaxis=axis(showgrid=False, range=[int(table["year"].min()) - 1, last + 1]),
        yaxis=axis(range=[0, top * 1.1], tickformat=","),
        shapes=[
            projected_band(latest, last),
            marker | {"layer": "below", "line": {"color": palette.SEQUENTIAL[1]}},
        ],
    )


def births_and_kindergarten(table: pd.DataFrame) -> Figure:
    """Draw a pair of bars for each period. Those not wholly recorded are hatched."""
    labels, traces = periods(table), []
    series = {"births": palette.SERIES[1], "kindergarten": palette.SERIES[0]}
    for column, color in series.items():
        kinds = table[f"{column}_kind"].tolist()
        hatching = ["" if kind in (COUNT, RECORDED) else "/" for kind in kinds]
        traces.append(
            {
                "type": "bar",
                "name": "Births five years before" if column == "births" else "Kindergarten",
                "x": labels,
                "y": table[column].tolist(),
                "customdata": [_KINDS.get(kind, "projected") for kind in kinds],
                "marker": {
                    "color": color,
                    "line": {"color": color, "width": 1},
                    "pattern": {"shape": hatching, "size": 6, "solidity": 0.4},
                },
                "texttemplate": "%{y:,}",
                "textposition": "outside",
                "textfont": {"size": 10},
                "cliponaxis": False,
                "hovertemplate": f"{column.capitalize()}, %{{customdata}}: <b>%{{y:,}}</b>"
                "<extra></extra>",
            }
        )
    return figure(
        traces, xaxis=period_axis(labels) | {"automargin": True}, yaxis=axis(tickformat=",")
    )


def district_map(view: View, changes: pd.DataFrame, of_town: Sequence[int]) -> Figure:
    """Color each town by its district's `change_percent`. `of_town` is its row, or -1."""
    towns, names = view.dataset.places.at_level(TOWN), changes["place"].tolist()
    percents = changes["change_percent"].to_numpy()
    shown = {
        town: at
        for town, at in zip(towns, of_town, strict=True)
        if at >= 0 and not np.isnan(percents[at])
    }
    layers = [map_layer(view, towns, [palette.NO_DATA] * 2)]
    if shown:
        limit = np.nanpercentile(np.abs(percents), 100 - 2 * TRIMMED_PERCENT)
        text = [
            f"<b>{escape_label(town.name)}</b><br>"
            f"{escape_label(names[at])} district: {percents[at]:+z.0f}%"
            for town, at in shown.items()
        ]
        scale = {"zmin": -limit, "zmax": limit, "colorbar": COLOR_BAR | {"ticksuffix": "%"}}
        layers.append(
            map_layer(
                view,
                list(shown),
                palette.DIVERGING,
                z=percents[list(shown.values())].tolist(),
                text=text,
                hoverinfo="text",
                showscale=True,
                **scale,
            )
        )
    return map_figure(view, [*layers, *selection_outline(view, width=2, town_width=1.5)])
