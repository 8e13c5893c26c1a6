"""A scenario's housing `target`: someone else's figure, to set beside the need."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE, Place
from projection_engine.errors import InputError, checked_number, quoted, unknown

TARGET = "target"
HOMES_LIMITS = (0, 10_000_000)
DEFAULT_YEARS = 10

_LIMITS = {"homes": HOMES_LIMITS, "from": (1900, 2200), "to": (1900, 2200)}


class Span(NamedTuple):
    """The years between which a need is measured."""

    start: int
    end: int


class Target(NamedTuple):
    homes: int
    place: Place
    span: Span


def span_of(dataset: Dataset, start: int | None = None, end: int | None = None) -> Span:
    """Return a checked span. By default it is the ten years after the latest estimates."""
    first, last = dataset.launch_year, dataset.years[-1]
    start = dataset.first_change_year if start is None else start
    end = min(start + DEFAULT_YEARS, last) if end is None else end
    if not first <= start < end <= last:
        raise InputError(
            f"The need cannot run from {start} to {end}. "
            f"Choose two years from {first} to {last}, the earlier one first."
        )
    return Span(start, end)


def checked_target(given: object) -> dict[str, Any]:
    """Return a target as an object. A bare number stands for its `homes`."""
    entries: Mapping[str, Any] = given if isinstance(given, Mapping) else {"homes": given}
    for key in entries:
        if key not in (*_LIMITS, "place"):
            raise unknown("entry of the housing target called", key, [*_LIMITS, "place"])
    if "homes" not in entries:
        raise InputError('The housing target needs "homes", as in {"homes": 500}.')
    checked: dict[str, Any] = {}
    for key, limits in _LIMITS.items():
        if key in entries:
            what = f'The housing target\'s "{key}"'
            if checked_number(what, entries[key], limits) % 1:
                raise InputError(f"{what} must be a whole number, not {entries[key]}.")
            checked[key] = int(entries[key])
    if "place" in entries:
        if not isinstance(place := entries["place"], str):
            raise InputError(f'The housing target\'s "place" must be a name, not {quoted(place)}.')
        checked["place"] = place
    return checked


def target_of(dataset: Dataset, housing: Mapping[str, Any]) -> Target | None:
    """Return the target in a scenario's `housing` entry, with its place and years looked up."""
    if (given := housing.get(TARGET)) is None:
        return None
    try:
        place = dataset.places.resolve(given.get("place", STATE))
        return Target(given["homes"], place, span_of(dataset, given.get("from"), given.get("to")))
    except InputError as error:
        raise InputError(f"The housing target: {error}") from error
