"""The own areas that a browser keeps, so that they outlast the link that holds them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from layouts.view import View
from projection_engine import InputError, Scenario
from projection_engine.dataset.places import AREA, TOWN, Place, Places, area_id

VERSION = 1
MAX_AREAS = 100


def read(stored: object) -> dict[str, tuple[str, ...]] | None:
    """Return each area's town ids by name, or None if the store is damaged or of another version.

    What cannot be read must not be written over.
    """
    if stored is None:
        return {}
    if not isinstance(stored, dict) or stored.get("version") != VERSION:
        return None
    entries, areas = stored.get("areas"), {}
    if not isinstance(entries, list) or len(entries) > MAX_AREAS:
        return None
    for entry in entries:
        match entry:
            case {"name": str(name), "towns": list(towns)} if set(map(type, towns)) == {str}:
                areas[name] = tuple(towns)
            case _:
                return None
    return areas


def write(areas: Mapping[str, Sequence[str]]) -> dict[str, Any]:
    """Return areas as the browser stores them. Raise InputError if there are too many."""
    if len(areas) > MAX_AREAS:
        raise InputError(f"This browser can keep {MAX_AREAS} areas. Delete one first.")
    entries = [{"name": name, "towns": list(towns)} for name, towns in areas.items()]
    return {"version": VERSION, "areas": entries}


def all_places(view: View, stored: object) -> Places:
    """Return the view's places and the browser's areas.

    An area in the link hides a stored one of its name. Areas of unknown towns are left out.
    """
    areas = dict(view.scenario.areas)
    taken = set(map(area_id, areas))
    known = {town.id for town in view.dataset.places.at_level(TOWN)}
    for name, towns in (read(stored) or {}).items():
        if area_id(name) not in taken and known.issuperset(towns):
            with suppress(InputError):  # a name that no link could hold
                areas |= Scenario(areas={name: towns}).areas
                taken.add(area_id(name))
    return view.dataset.places.with_areas(areas)


def town_ids(view: View, place: Place) -> tuple[str, ...]:
    towns = view.dataset.places.at_level(TOWN)
    return tuple(towns[index].id for index in place.towns)


def including(view: View, place: Place) -> View:
    """Return a view that knows one of `all_places`. A stored area joins the link once used."""
    if place.level != AREA or place.name in view.scenario.areas:
        return view
    return view.with_areas({**view.scenario.areas, place.name: town_ids(view, place)})
