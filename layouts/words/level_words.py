"""Pages are written about towns, counties and a state. Another dataset has its own words."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from projection_engine.dataset.places import Places

_DATA = (html.Table, html.Code, html.Pre)


def reworded(part: Any, places: Places) -> Any:
    """A page's fixed text. What is painted later may hold names, so it words itself."""
    if isinstance(part, str):
        return places.worded(part)
    if isinstance(part, list | tuple):
        return [reworded(child, places) for child in part]
    if isinstance(part, Component) and not isinstance(part, _DATA):
        for name in ("children", "aria-label", "placeholder", "title"):
            if (value := getattr(part, name, None)) is not None:
                setattr(part, name, reworded(value, places))
    return part
