"""People by age and sex, with the launch year outlined."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from layouts import palette
from layouts.figures.base import Figure, Trace, axis, figure, size_labels

People = NDArray[np.int64]
SIDES = (("Female", -1, palette.FEMALE), ("Male", 1, palette.MALE))


def _outline(people: People, name: str) -> Trace:
    """Return a pyramid's outline: one stepped line, up the female side and down the male."""
    edges = (np.arange(people.shape[1])[:, None] + [-0.5, 0.5]).ravel()
    female, male = np.repeat(people, 2, axis=1)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": [*(-female).tolist(), *male[::-1].tolist()],
        "y": [*edges.tolist(), *edges[::-1].tolist()],
        "line": {"color": palette.INK, "width": 1.25},
        "hoverinfo": "skip",
    }


def round_step(widest: float) -> int:
    """Return a tick interval that puts one or two ticks on each side."""
    power = 10 ** int(np.log10(max(widest / 2, 1)))
    return int(next(step * power for step in (1, 2, 5, 10) if 3 * step * power > widest))


def pyramid(
    people: People,
    years: Sequence[int],
    shown: int,
    ages: Sequence[str],
    chosen: Sequence[bool] = (),
) -> Figure:
    """Draw the pyramid of the year at position `shown`, over an outline of the first year's.

    `people` is by (year, sex, age). The axis fits every year, so that years can be compared.
    Age groups that are not `chosen` are pale.
    """
    opacity = [1 if inside else 0.35 for inside in chosen] or 1
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": f"{sex}, {years[shown]}",
            "x": (side * people[shown, index]).tolist(),
            "y": list(range(len(ages))),
            "customdata": list(
                zip(ages, people[shown, index].tolist(), people[0, index].tolist(), strict=True)
            ),
            "marker": {"color": color, "opacity": opacity},
            "hovertemplate": f"{sex}, %{{customdata[0]}}<br>"
            f"{years[shown]}: <b>%{{customdata[1]:,}}</b><br>"
            f"{years[0]}: %{{customdata[2]:,}}<extra></extra>",
        }
        for index, (sex, side, color) in enumerate(SIDES)
    ]
    widest = max(int(people.max()), 1) * 1.05
    ticks = [round_step(widest) * count for count in range(-2, 3)]
    return figure(
        [*bars, _outline(people[0], str(years[0]))],
        barmode="overlay",
        bargap=0.1,
        margin={"l": 78, "r": 22, "t": 36, "b": 28},
        xaxis=axis(
            range=[-widest, widest],
            tickvals=ticks,
            ticktext=size_labels(ticks),
            tickangle=0,
        ),
        yaxis=axis(
            range=[-0.6, len(ages) - 0.4],
            tickvals=list(range(len(ages))),
            ticktext=list(ages),
            tickfont={"size": 11},
            showgrid=False,
            zeroline=False,
        ),
    )
