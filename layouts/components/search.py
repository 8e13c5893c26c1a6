"""What the place search offers, and the other words by which it finds each place."""

from collections import Counter
from functools import lru_cache
from typing import Any

from dash import html

from layouts import ids
from layouts.components.fields import dropdown
from layouts.painting import Stroke
from layouts.view import View
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import AREA, Place, Places

_SHORT = {"North": "N.", "South": "S.", "East": "E.", "West": "W.", "Mount": "Mt."}


def _other_words(place: Place) -> str:
    """The dropdown matches each typed word within any of these, so "Foxboro" needs no entry."""
    short = _SHORT.get(place.name.split()[0], "")
    return " ".join([place.name, *place.aliases, short]).strip()


def place_labels(places: Places) -> dict[str, str]:
    """By id. A name that two places share says which is meant."""
    uses = Counter(place.name for place in places.all)
    return {
        place.id: place.name
        if uses[place.name] == 1
        else f"{place.name}: {places.levels[place.level].label}"
        for place in places.all
    }


@lru_cache(maxsize=32)
def _options(places: Places) -> list[Any]:
    labels = place_labels(places)
    return [
        {"value": place.id, "label": labels[place.id], "search": _other_words(place)}
        for level in sorted(places.levels, key=lambda level: level != AREA)
        for place in places.at_level(level)
    ]


def place_options(source: Dataset | View) -> list[Any]:
    """A view's list starts with the visitor's own areas."""
    return _options(source.places)


def box(dataset: Dataset) -> html.Div:
    """assets/place_search.js fills it. Dash would clear the first value put in an empty one."""
    state = dataset.places.state.id
    blank = [{"value": state, "label": ""}]
    return dropdown("place", "Find a place", blank, searchable=True, value=state)


def paint(view: View) -> Stroke:
    return Stroke(ids.control(ids.PARAMETER, "place"), options=place_options(view))
