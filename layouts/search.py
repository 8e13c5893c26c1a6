"""What the place search offers, and the other words by which it finds each place."""

from collections import Counter
from typing import Any

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place

_SHORT = {"North": "N.", "South": "S.", "East": "E.", "West": "W.", "Mount": "Mt."}


def _other_words(place: Place) -> str:
    """The dropdown matches each typed word within any of these, so "Foxboro" needs no entry."""
    short = _SHORT.get(place.name.split()[0], "")
    return " ".join([place.name, *place.aliases, short]).strip()


def place_options(dataset: Dataset) -> list[Any]:
    places = dataset.places
    uses = Counter(place.name for place in places.all)
    return [
        {
            "value": place.id,
            "label": place.name if uses[place.name] == 1 else f"{place.name}: {level.label}",
            "search": _other_words(place),
        }
        for level in places.levels.values()
        for place in places.at_level(level.id)
    ]
