"""Two maps of towns: those picked for an area, and a scenario's gap from the baseline."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from layouts import palette
from layouts.figures.base import Figure, plain
from layouts.figures.map import COLOR_BAR, TRIMMED_PERCENT, map_figure, map_layer, ring
from layouts.view import View
from projection_engine.dataset.places import TOWN, Place

# Rounding to whole people leaves gaps that should not fill the color scale.
_LEAST_SCALE_PERCENT = 1.0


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
    """`table` has each town's `gap` and `gap_percent`, in the dataset's order."""
    towns, percent = view.places.at_level(TOWN), table["gap_percent"]
    usual = np.percentile(percent.fillna(0).abs(), 100 - TRIMMED_PERCENT)
    end = max(float(usual), _LEAST_SCALE_PERCENT)
    layer = map_layer(
        view,
        towns,
        palette.DIVERGING,
        z=percent.fillna(np.sign(table["gap"]) * end).tolist(),
        zmin=-end,
        zmax=end,
        text=[
            f"<b>{plain(town.name)}</b><br>{gap:+,} people"
            + ("" if np.isnan(share) else f" ({share:+z.1f}%)")
            for town, gap, share in zip(towns, table["gap"], percent, strict=True)
        ],
        hoverinfo="text",
        showscale=True,
        colorbar=COLOR_BAR | {"ticksuffix": "%"},
        marker={"line": {"color": "#cfd6db", "width": 0.4}},
    )
    return map_figure(view, [layer, *ring(view, width=1.5, town_width=1.5)])
