"""Parse a list of towns, and save or delete an own area with all that refers to it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from layouts.view import View
from projection_engine import InputError, Scenario
from projection_engine.dataset.places import TOWN, Place, Places, area_id
from projection_engine.errors import quoted

MAX_LIST_LENGTH = 30_000  # characters
MAX_UNREAD = 5  # each costs a search for the nearest name


@dataclass(frozen=True)
class TownList:
    """The towns that a typed list names, with any problems in reading it."""

    towns: tuple[Place, ...]
    problems: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()  # how each entry was understood


def _find(entry: str, places: Places) -> Place | InputError:
    """Return the place that an entry names, or the error that says why there is none."""
    try:
        return places.resolve(entry)
    except InputError as error:
        return error


@dataclass
class _Entry:
    """A place in a list, with any larger places that follow it to say where it is."""

    text: str
    found: Place | InputError
    within: list[Place] = field(default_factory=list)


def _contains(outer: Place, inner: Place) -> bool:
    return set(inner.towns.tolist()) <= set(outer.towns.tolist())


def _locates(larger: Place, before: Place | InputError) -> bool:
    """Say whether a place after a comma tells where the one before it is, and adds no towns."""
    # In "Carver, Plymouth" the second is a town, though a county has its name.
    if larger.level == TOWN:
        return False
    return isinstance(before, InputError) or before.level == TOWN or _contains(larger, before)


def _entries(line: str, places: Places) -> Iterator[_Entry]:
    """Split a line at its commas, but keep "Lee town, Berkshire County" together."""
    entry: _Entry | None = None
    for part in filter(None, map(str.strip, line.split(","))):
        for name in _split_at_and(part, places):
            found = _find(name, places)
            if entry and name == part and isinstance(found, Place) and _locates(found, entry.found):
                entry.text += f", {name}"
                entry.within.append(found)
                continue
            if entry:
                yield entry
            entry = _Entry(name, found)
    if entry:
        yield entry


def _reading(entry: _Entry, place: Place, places: Places) -> str:
    """Say how an entry was understood. Raise InputError if it puts a place where it is not."""
    for outer in entry.within:
        if not _contains(outer, place):
            raise InputError(
                f"{quoted(entry.text)} was left out: {place.name} is not in {outer.name}. "
                "To add both, put each on its own line."
            )
    count = len(place.towns)
    meaning = f"the {places.town_word(1)} of {place.name}"
    if place.level != TOWN:
        meaning = f"all of {place.name}, {count:,} {places.town_word(count)}"
    if entry.within:
        meaning += f", not the rest of {entry.within[0].name}"
    return f"{quoted(entry.text)} is {meaning}."


def _split_at_and(entry: str, places: Places) -> list[str]:
    """Split a list at "and", unless the word is part of a name, as of a region."""
    parts = re.split(r"(?i)(?<!\S)(?:and|&)(?!\S)", entry)
    if len(parts) == 1 or isinstance(_find(entry, places), Place):
        return [entry]
    return list(filter(None, map(str.strip, parts)))


def read_towns(text: str, places: Places) -> TownList:
    """Read a typed list. A county stands for all its towns, unless it follows a town's comma."""
    if len(text) > MAX_LIST_LENGTH:
        raise InputError(f"A list may have {MAX_LIST_LENGTH:,} characters, and has {len(text):,}.")
    chosen: set[int] = set()
    problems: list[str] = []
    lines = dict.fromkeys(re.split(r"[\r\n\t;]", text.replace('"', "")))
    readings: list[str] = []
    for entry in (entry for line in lines for entry in _entries(line, places)):
        try:
            if isinstance(entry.found, InputError):
                raise entry.found
            readings.append(_reading(entry, entry.found, places))
            chosen.update(entry.found.towns.tolist())
        except InputError as error:
            problems.append(str(error))
        if len(problems) == MAX_UNREAD:
            problems.append("The rest of the list has not been read.")
            break
    towns = towns_at(sorted(chosen), places)
    return TownList(towns, tuple(problems), tuple(dict.fromkeys(readings)))


def towns_at(indices: Sequence[int], places: Places) -> tuple[Place, ...]:
    """Return the towns at these positions."""
    towns = places.at_level(TOWN)
    return tuple(towns[index] for index in indices)


def towns_of(view: View, name: str) -> tuple[Place, ...]:
    """Return the towns of the own area with this name."""
    if name not in view.scenario.areas:
        raise InputError(f"There is no longer an area {quoted(name)}.")
    return towns_at(view.places.resolve(area_id(name)).towns.tolist(), view.places)


def _replace_area(view: View, name: str, targets: Sequence[str]) -> View:
    """Make every open scenario's changes that name the area name `targets` instead."""

    def places(entries: Sequence[str]) -> list[str]:
        kept: list[str] = []
        for entry in entries:
            found = _find(entry, view.places)
            kept += targets if isinstance(found, Place) and found.id == area_id(name) else [entry]
        return list(dict.fromkeys(kept))

    def scenario(old: Scenario) -> Scenario:
        return old.but(changes=[replace(c, places=tuple(places(c.places))) for c in old.changes])

    return view.with_scenarios([scenario(old) for old in view.scenarios], view.slot)


def name_taken(name: str) -> str:
    """Return the message for a name that another area has."""
    return f"You already have an area {quoted(name)}. Edit it, or use another name."


def _check_name(view: View, name: str, old_name: str) -> None:
    """Raise InputError if a name is empty, or is another area's or place's."""
    if not name:
        raise InputError("Give the area a name.")
    if name != old_name and name in view.scenario.areas:
        raise InputError(name_taken(name))
    taken = _find(name, view.dataset.places)
    # An area may take the name of a district or a policy, which is still found by its id.
    if isinstance(taken, Place) and taken in view.places.all:
        raise InputError(
            f"{quoted(name)} already means {taken.name}, so their figures could be confused. "
            "Add a word, such as “district”."
        )


def save_area(view: View, name: str, towns: Sequence[Place], old_name: str = "") -> View:
    """Add an area, or replace the one called `old_name`, which keeps its place in the list."""
    _check_name(view, name, old_name)
    if not towns:
        how = "Click some on the map, or list them." if view.dataset.outlines else "List some."
        raise InputError(f"The area has no {view.places.words.towns} yet. {how}")
    areas = {name if own == old_name else own: ids for own, ids in view.scenario.areas.items()}
    areas[name] = tuple(town.id for town in towns)
    if old_name not in view.scenario.areas:
        return view.with_areas(areas)

    old_id, new_id = area_id(old_name), area_id(name)
    edited = _replace_area(view, old_name, [new_id]).with_areas(areas)

    def same(place: Place) -> Place:
        return edited.places.resolve(new_id if place.id == old_id else place.id)

    series = view.series
    if series and series.place_id == old_id:
        series = replace(series, place_id=new_id)
    compared = tuple(map(same, view.compared))
    return replace(edited, place=same(view.place), compared=compared, series=series)


def delete_area(view: View, name: str) -> View:
    """Remove an area. Its changes go on acting on its towns, so that no projection moves."""
    view = _replace_area(view, name, [town.id for town in towns_of(view, name)])
    if view.series and view.series.place_id == area_id(name):
        view = replace(view, series=None)
    return view.with_areas({own: ids for own, ids in view.scenario.areas.items() if own != name})
