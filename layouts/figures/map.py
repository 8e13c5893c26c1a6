"""Maps of places. The browser fetches each level's outlines once, by URL."""

import json
from collections.abc import Sequence
from functools import lru_cache
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from layouts import links, palette
from layouts.figures.base import Figure, Trace, escape_label, figure
from layouts.view import View
from projection_engine.dataset.places import COUNTY, STATE, TOWN, Place
from projection_engine.population.measures import Measure
from projection_engine.results.measures import MEASURES

Values = NDArray[np.float64]
_CLEAR = "rgba(0,0,0,0)"
# A few extreme towns would otherwise wash out the colors of all the rest.
TRIMMED_PERCENT = 2
TOO_FEW = "too few people"
COLOR_BAR: dict[str, Any] = {
    "orientation": "h",
    "thickness": 9,
    "len": 0.55,
    "x": 0.02,
    "xanchor": "left",
    "y": 0.02,
    "yanchor": "bottom",
    "outlinewidth": 0,
    "tickangle": 0,
    "nticks": 5,
}

# Rounding to whole people leaves gaps that should not fill the color scale.
_MIN_SCALE_PERCENT = 1.0


@lru_cache(maxsize=64)
def extent_of(outlines: str, place_id: str = STATE) -> dict[str, Any]:
    """Return the map's frame. Plotly's own `fitbounds` would leave a square one half empty."""
    features = [f for f in json.loads(outlines)["features"] if place_id in (STATE, f["id"])]
    points = np.concatenate([_points(feature["geometry"]["coordinates"]) for feature in features])
    low, high = points.min(axis=0), points.max(axis=0)
    longitudes, latitudes = np.transpose([low - (high - low) / 100, high + (high - low) / 100])
    return {"lonaxis": {"range": longitudes.tolist()}, "lataxis": {"range": latitudes.tolist()}}


def _points(nested: list[Any]) -> Values:
    if isinstance(nested[0][0], list):
        return np.concatenate([_points(part) for part in nested])
    return np.array(nested)


def map_layer(view: View, places: Sequence[Place], colors: Sequence[str], **settings: Any) -> Trace:
    """Return a choropleth trace of places that are all of one level."""
    return {
        "type": "choropleth",
        "geojson": links.outline(view.dataset, places[0].level),
        "locations": [place.id for place in places],
        "z": [0] * len(places),
        "colorscale": [[i / (len(colors) - 1), color] for i, color in enumerate(colors)],
        "showscale": False,
        "hoverinfo": "skip",
        "marker": {"line": {"color": palette.PAPER, "width": 0.5}},
        **settings,
    }


def selection_outline(view: View, *, width: float, town_width: float) -> list[Trace]:
    """Return a line around the chosen place, or around its towns if it has no outline."""
    if view.is_state:
        return []
    outlined = view.place.level in view.dataset.outlines
    towns = view.dataset.places.at_level(TOWN)
    parts = [view.place] if outlined else [towns[index] for index in view.place.towns]
    line = {"color": palette.INK, "width": width if outlined else town_width}
    return [map_layer(view, parts, [_CLEAR] * 2, marker={"line": line})]


def map_figure(view: View, layers: list[Trace]) -> Figure:
    """Lay out a map of these layers, framed on the place that the view zooms to."""
    outlines = view.dataset.outlines
    is_zoomed = view.zoom != STATE and COUNTY in outlines
    return figure(
        layers,
        geo={"visible": False, "projection": {"type": "mercator"}}
        | (extent_of(outlines[COUNTY], view.zoom) if is_zoomed else extent_of(outlines[TOWN])),
        margin={"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
    )


def _shading(measure: Measure, values: Values, every_year: Values) -> dict[str, Any]:
    """Return a layer's color values, color range and color bar."""
    bar = dict(COLOR_BAR)
    if measure.name == "population":
        # Sizes span four powers of ten.
        low, high = np.log10(np.maximum([every_year.min(), every_year.max()], 1))
        ticks = np.log10([1, 3] if high - low < 1.5 else [1]) + np.arange(10)[:, None]
        labels = [f"{10**tick:,.0f}" for tick in ticks.ravel()]
        bar |= {"tickvals": ticks.ravel().tolist(), "ticktext": labels}
        values = np.log10(np.maximum(values, 1))
    else:
        low, high = np.nanpercentile(every_year, [TRIMMED_PERCENT, 100 - TRIMMED_PERCENT])
        bar["ticksuffix"] = "%" if is_percent(measure) else ""
    if measure.diverging:
        high = max(abs(low), abs(high))
        low = -high
    return {"z": values.round(3).tolist(), "zmin": low, "zmax": high, "colorbar": bar}


def is_percent(measure: Measure) -> bool:
    return measure.unit == "%"


def format_value(measure: Measure, value: float) -> str:
    """Format a measure's value with its unit, or say why there is none."""
    if np.isnan(value):
        return "nobody of these ages at the start" if measure.name == "change" else TOO_FEW
    number = f"{value:{'+' if measure.diverging else ''}z,.{measure.decimals}f}"
    return f"{number}%" if is_percent(measure) else f"{number} {measure.unit}".strip()


def place_map(view: View, places: Sequence[Place], values: Values, every_year: Values) -> Figure:
    """Draw places colored by the view's measure.

    `every_year` is by (place, year). It fixes the color scale, so that years can be compared.
    """
    measure = MEASURES[view.measure]
    layers = []
    towns = view.dataset.places.at_level(TOWN)
    if sum(len(place.towns) for place in places) < len(towns) or np.isnan(values).any():
        layers.append(map_layer(view, towns, [palette.NO_DATA] * 2))
    layers.append(
        map_layer(
            view,
            places,
            palette.DIVERGING if measure.diverging else palette.SEQUENTIAL,
            text=[
                f"<b>{escape_label(place.name)}</b><br>{format_value(measure, value)}"
                for place, value in zip(places, values, strict=True)
            ],
            hoverinfo="text",
            showscale=True,
            **_shading(measure, values, every_year),
        )
    )
    return map_figure(view, [*layers, *selection_outline(view, width=2, town_width=1.25)])


def picked_towns(view: View, picked: Sequence[Place]) -> Figure:
    """Draw all towns, with those picked for an area in a darker color."""
    towns, chosen = view.places.at_level(TOWN), set(picked)
    layer = map_layer(
        view,
        towns,
        [palette.SEQUENTIAL[1], palette.SEQUENTIAL[-1]],
        z=[int(town in chosen) for town in towns],
        zmin=0,
        zmax=1,
        text=[escape_label(town.name) for town in towns],
        customdata=[town.name for town in towns],
        hoverinfo="text",
    )
    return map_figure(view, [layer])


def gap_by_town(view: View, table: pd.DataFrame) -> Figure:
    """Draw the gap between two projections in every town."""
    return gap_by_place(view, view.places.at_level(TOWN), table)


def gap_by_place(view: View, places: Sequence[Place], table: pd.DataFrame) -> Figure:
    """Draw the gap between two projections. A place with no figure is gray.

    `table` has each place's `gap` and `gap_percent`, in order.
    """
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
            f"<b>{escape_label(place.name)}</b><br>{gap:+,} people"
            + ("" if np.isnan(share) else f" ({share:+z.1f}%)")
            for place, gap, share in zip(places, table["gap"], percent, strict=True)
        ],
        hoverinfo="text",
        showscale=True,
        colorbar=COLOR_BAR | {"ticksuffix": "%"},
        marker={"line": {"color": "#cfd6db", "width": 0.4}},
    )
    return map_figure(view, [*gray, layer, *selection_outline(view, width=1.5, town_width=1.5)])
