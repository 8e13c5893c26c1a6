"""Two maps: the towns picked for an area, and the gap between two projections."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd

from layouts import palette
from layouts.figures.base import Figure, plain
from layouts.figures.map import COLOR_BAR, TRIMMED_PERCENT, map_figure, map_layer, ring
from layouts.view import View
from projection_engine.dataset.places import TOWN, Place

# Rounding to whole people leaves gaps that should not fill the color scale.
_MIN_SCALE_PERCENT = 1.0


def picked_towns(view: View, picked: Sequence[Place]) -> Figure:
    towns, chosen = view.places.at_level(TOWN), set(picked)
    layer = map_layer(
        view,
        towns,
        [palette.SEQUENTIAL[1], palette.SEQUENTIAL[-1]],
        z=[int(town in chosen) for town in towns],
        zmin=0,
        zmax=1,
        text=[plain(town.name) for town in towns],
        customdata=[town.name for town in towns],
        hoverinfo="text",
    )
    return map_figure(view, [layer])


def gap_by_town(view: View, table: pd.DataFrame) -> Figure:
    return gap_by_place(view, view.places.at_level(TOWN), table)


def gap_by_place(view: View, places: Sequence[Place], table: pd.DataFrame) -> Figure:
    """`table` has each place's `gap` and `gap_percent`, in order. A place with no gap is gray."""
    towns, known = view.places.at_level(TOWN), table["gap"].notna()
    places, table = list(compress(places, known)), table[known].astype({"gap": int})
    is_partial = sum(len(place.towns) for place in places) < len(towns)
    gray = [map_layer(view, towns, [palette.NO_DATA] * 2)] if is_partial else []
    if not places:
        return map_figure(view, gray)
    percent = table["gap_percent"]
    usual = np.percentile(percent.fillna(0).abs(), 100 - TRIMMED_PERCENT)
    end = max(float(usual), _MIN_SCALE_PERCENT)
    layer = map_layer(
        view,
        places,
        palette.DIVERGING,
        z=percent.fillna(np.sign(table["gap"]) * end).tolist(),
        zmin=-end,
        zmax=end,
        text=[
            f"<b>{plain(place.name)}</b><br>{gap:+,} people"
            + ("" if np.isnan(share) else f" ({share:+z.1f}%)")
            for place, gap, share in zip(places, table["gap"], percent, strict=True)
        ],
        hoverinfo="text",
        showscale=True,
        colorbar=COLOR_BAR | {"ticksuffix": "%"},
        marker={"line": {"color": "#cfd6db", "width": 0.4}},
    )
    return map_figure(view, [*gray, layer, *ring(view, width=1.5, town_width=1.5)])
