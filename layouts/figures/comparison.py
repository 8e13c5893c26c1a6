"""Scenarios or places on one chart. Each keeps its color, dash and marker in every figure."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from textwrap import wrap
from typing import Any

import pandas as pd

from layouts import palette
from layouts.figures.base import (
    Figure,
    Trace,
    axis,
    escape_label,
    figure,
    projected_band,
    range_band,
    size_labels,
)
from layouts.figures.pyramid import round_step
from projection_engine.dataset.model import Dataset

_DASHES = ("6px,3px", "solid", "dashdot", "12px,4px")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "triangle-down", "star")
_HATCHES = ("/", "", ".", "\\")
_MAX_LABEL_LENGTH = 34
_LABEL_WIDTH = 18  # characters in a line of a waterfall's label


@dataclass(frozen=True)
class LineStyle:
    """The color, dash, marker and hatching that identify one scenario or place."""

    color: str
    dash: str
    symbol: str
    hatch: str = ""


BASELINE = LineStyle(palette.BASELINE, "dot", "circle-open")
LineStyles = Mapping[str, LineStyle]


def scenario_style(slot: int) -> LineStyle:
    """Return the style of the open scenario at a position."""
    return LineStyle(palette.SCENARIOS[slot], _DASHES[slot], _SYMBOLS[slot], _HATCHES[slot])


def place_style(index: int) -> LineStyle:
    """Return the style of the compared place at a position."""
    colors = (*palette.LINES, palette.INK)
    return LineStyle(colors[index % len(colors)], "solid", _SYMBOLS[index % len(_SYMBOLS)])


def _label(name: str) -> str:
    """Shorten a long name in the middle, since copies of a scenario differ at the end."""
    half = _MAX_LABEL_LENGTH // 2
    return escape_label(
        name if len(name) <= _MAX_LABEL_LENGTH else f"{name[:half]}…{name[1 - half :]}"
    )


def _line(
    name: str, style: LineStyle, x: Sequence[Any], y: Sequence[Any], **settings: Any
) -> Trace:
    line = {"color": style.color, "dash": style.dash, "width": 2.25}
    return {"type": "scatter", "name": _label(name), "x": x, "y": y, "line": line, **settings}


def trends(
    table: pd.DataFrame,
    group: str,
    column: str,
    styles: LineStyles,
    dataset: Dataset,
    banded: Collection[str],
    **yaxis: Any,
) -> Figure:
    """Draw a line of `column` by `year` for each name in `group`.

    The names in `banded` show their 80% range.
    """
    number = ",d" if column in ("population", "labor_force") else ",.2~f"
    traces = []
    for name, style in styles.items():
        rows = table[table[group] == name]
        traces.append(
            _line(
                name,
                style,
                rows["year"].tolist(),
                rows[column].tolist(),
                mode="lines+markers",
                marker={"symbol": style.symbol, "size": 7},
                hovertemplate=f"%{{y:{number}}}{yaxis.get('ticksuffix', '')}",
            )
        )
    ends = "{}_80" if column == "population" else f"{column}_{{}}_80"
    for name in banded:
        traces += range_band(table[table[group] == name], styles[name].color, columns=ends)
    return figure(
        traces,
        showlegend=True,
        margin={"l": 76, "r": 16, "t": 36, "b": 28},
        hovermode="x unified",
        hoverlabel={"namelength": -1},
        xaxis=axis(showgrid=False, tickvals=list(dataset.years), tickangle=0),
        yaxis=axis(tickformat=",~f", **yaxis),
        shapes=[projected_band(dataset.first_change_year, dataset.years[-1])],
    )


def pyramids(table: pd.DataFrame, styles: LineStyles) -> Figure:
    """Draw each scenario's population pyramid as a stepped outline."""
    ages = table["age"].unique().tolist()
    edges = [at + side for at in range(len(ages)) for side in (-0.5, 0.5)]
    traces = []
    for name, style in styles.items():
        rows = table[table["scenario"] == name]
        rows = rows.loc[rows.index.repeat(2)]
        rows = pd.concat([rows[rows["sex"] == "female"], rows[rows["sex"] == "male"][::-1]])
        people = rows["population"]
        traces.append(
            _line(
                name,
                style,
                people.where(rows["sex"] == "male", -people).tolist(),
                [*edges, *edges[::-1]],
                mode="lines",
                text=(rows["sex"] + ", " + rows["age"] + people.map(": {:,}".format)).tolist(),
                hoverinfo="text+name",
                fill="toself" if style == BASELINE else "none",
                fillcolor=f"{palette.SEQUENTIAL[1]}66",
                hoveron="points",
            )
        )
    widest = max(int(table["population"].max()), 1) * 1.05
    ticks = [round_step(widest) * count for count in range(-2, 3)]
    sizes = size_labels(ticks)
    sides = [
        {"text": sex, "x": x, "y": 1, "xref": "paper", "yref": "paper", "showarrow": False}
        for x, sex in enumerate(("Female", "Male"))
    ]
    return figure(
        traces,
        showlegend=True,
        margin={"l": 78, "r": 22, "t": 36, "b": 28},
        annotations=sides,
        xaxis=axis(range=[-widest, widest], tickvals=ticks, ticktext=sizes, tickangle=0),
        yaxis=axis(
            range=[-0.6, len(ages) + 0.6],
            tickvals=list(range(len(ages))),
            ticktext=ages,
            tickfont={"size": 11},
            showgrid=False,
            zeroline=False,
        ),
    )


def side_by_side(table: pd.DataFrame, columns: Mapping[str, str], styles: LineStyles) -> Figure:
    """Draw a group of bars for each of `columns`, with a bar for each scenario."""
    rows = table.set_index("scenario")[list(columns)].T
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": _label(name),
            "x": rows[name].tolist(),
            "y": list(columns.values()),
            "marker": {"color": style.color, "pattern": {"shape": style.hatch, "solidity": 0.6}},
            "hovertemplate": "%{x:+,}",
        }
        for name, style in styles.items()
    ]
    return figure(
        traces,
        showlegend=True,
        margin={"l": 116, "r": 16, "t": 36, "b": 28},
        hovermode="y unified",
        xaxis=axis(tickangle=0, nticks=5),
        yaxis=axis(autorange="reversed", showgrid=False),
    )


def waterfall(labels: Sequence[str], effects: Sequence[int], color: str) -> Figure:
    """Draw effects as a waterfall chart that ends with their sum."""
    ends = list(accumulate(effects, initial=0))
    sizes, rows = [*effects, ends[-1]], list(range(len(ends)))
    colors = [palette.DIVERGING[3 if effect > 0 else 1] for effect in effects]
    texts = [f"{size:+,}".replace("-", "−") if size else "0" for size in sizes]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": sizes,
        "y": rows,
        "base": [*ends[:-1], 0],
        "marker": {"color": [*colors, color]},
        "text": texts,
        "textposition": "none",
        "hoverinfo": "text",
    }
    joins = [
        {"type": "line", "x0": end, "x1": end, "y0": row, "y1": row + 1, "layer": "below"}
        | {"line": {"color": palette.MUTED, "width": 1}}
        for row, end in enumerate(ends[1:])
    ]
    # The numbers stand in a column in the margin, where no bar can push them onto a label.
    beside = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False}
    numbers = [beside | {"y": row, "text": text} for row, text in enumerate(texts)]
    room = max(max(ends) - min(ends), 5) / 20
    names = [
        *("<br>".join(map(escape_label, wrap(label, _LABEL_WIDTH))) for label in labels),
        "<b>Whole gap</b>",
    ]
    return figure(
        [bars],
        shapes=joins,
        annotations=numbers,
        bargap=0.35,
        margin={"l": 8, "r": 12 + 8 * max(map(len, texts)), "t": 8, "b": 28},
        xaxis=axis(
            range=[min(ends) - room, max(ends) + room], showticklabels=False, showgrid=False
        ),
        yaxis=axis(
            autorange="reversed", tickvals=rows, ticktext=names, showgrid=False, automargin=True
        )
        | {"zeroline": False},
    )
