"""How the sliders read and edit a scenario.

A slider owns one change: a plain scale of its lever for exactly the chosen place. It leaves
all other changes alone.
"""

from dataclasses import replace
from typing import Any

from layouts.components.assumptions import OPTIONS
from layouts.view import View
from projection_engine import Scenario
from projection_engine.scenarios.levers import LEVERS


def _edited(view: View, **fields: Any) -> View:
    return replace(view, scenario=Scenario.from_dict(view.scenario.to_dict() | fields))


def _changes(view: View) -> list[dict[str, Any]]:
    return [change.to_dict() for change in view.scenario.changes]


def _owned(view: View, lever: str) -> int | None:
    places = view.dataset.places
    for index, change in enumerate(view.scenario.changes):
        plain = change.to_dict().keys() <= {"lever", "scale", "places"}
        where = {places.resolve(place).id for place in change.places} or {places.state.id}
        if change.lever == lever and plain and where == {view.target.id}:
            return index
    return None


def is_statewide(view: View) -> bool:
    return view.target.id == view.dataset.places.state.id


def scale(view: View, lever: str) -> float:
    index = _owned(view, lever)
    chosen = None if index is None else view.scenario.changes[index].scale
    low, high = LEVERS[lever].slider
    return 1 if chosen is None else min(max(chosen, low), high)


def with_scale(view: View, lever: str, chosen: float) -> View:
    change: dict[str, Any] = {"lever": lever, "scale": chosen}
    if not is_statewide(view):
        change["places"] = [view.target.id]
    changes = _changes(view)
    index = _owned(view, lever)
    position = len(changes) if index is None else index
    changes[position : position + 1] = [] if chosen == 1 else [change]
    return _edited(view, changes=changes)


def without_change(view: View, index: int) -> View:
    changes = _changes(view)
    del changes[index]
    return _edited(view, changes=changes)


def option(view: View, name: str) -> float:
    return dict(view.scenario.options).get(name, OPTIONS[name].default)


def with_option(view: View, name: str, chosen: float) -> View:
    options = dict(view.scenario.options) | {name: chosen}
    if chosen == OPTIONS[name].default:
        del options[name]
    return _edited(view, options=options)


def reset(view: View) -> View:
    return replace(view, scenario=Scenario(method=view.scenario.method))
