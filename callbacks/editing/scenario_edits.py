"""Read and edit a view's scenario for the controls, and keep the history behind Undo.

A slider owns one change: a plain scale of its lever for exactly the chosen place. It leaves
all other changes alone. Likewise an option set by place owns the entry of one place.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from layouts import links
from layouts.components.options import HOUSING, HOUSING_KEYS, OPTIONS, slider_step
from layouts.view import View, without_assumptions
from projection_engine import InputError, Scenario
from projection_engine.dataset.places import AREA, Place
from projection_engine.methods.method import OptionValue
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.housing import OPTIONS as HOUSING_OPTIONS
from projection_engine.scenarios.housing import TARGET, span_of
from projection_engine.scenarios.levers import LEVERS
from projection_engine.scenarios.presets import presets, switched

_MAX_UNDO_STEPS = 20


def _edited(view: View, **fields: Any) -> View:
    """Return the view with these entries of its scenario replaced, and checked again."""
    return replace(view, scenario=Scenario.from_dict(view.scenario.to_dict() | fields))


def _changes(view: View) -> list[dict[str, Any]]:
    return [change.to_dict() for change in view.scenario.changes]


def _slider_position(view: View, lever: str) -> int | None:
    """Return the position of the change that a lever's slider edits, if there is one."""
    places = view.places
    for index, change in enumerate(view.scenario.changes):
        plain = change.to_dict().keys() <= {"lever", "scale", "places"}
        where = {places.resolve(place).id for place in change.places} or {places.state.id}
        if change.lever == lever and plain and where == {view.target.id}:
            return index
    return None


def other_changes(view: View, lever: str) -> list[Change]:
    """Return the changes to this lever that reach the slider's place, but are not its own."""
    owned, places = _slider_position(view, lever), view.places
    return [
        change
        for at, change in enumerate(view.scenario.changes)
        if change.lever == lever
        and at != owned
        and any(places.resolve(p).overlaps(view.target) for p in change.places or [places.state.id])
    ]


def presets_on(view: View) -> list[str]:
    """Return the names of the presets that are turned on."""
    return [name for name, preset in presets(view.dataset).items() if preset.is_on(view.scenario)]


def with_presets(view: View, names: Sequence[str]) -> View:
    """Turn off the presets that are not named, and then turn on those that are."""
    offered, scenario, before = presets(view.dataset), view.scenario, presets_on(view)
    for name in (name for name in before if name not in names):
        scenario = switched(scenario, view.dataset, offered[name], on=False)
    for name in (name for name in names if name in offered and name not in before):
        scenario = switched(scenario, view.dataset, offered[name], on=True)
    return replace(view, scenario=scenario)


def is_statewide(view: View) -> bool:
    """Return whether the sliders act on the whole state."""
    return view.target.id == view.dataset.places.state.id


def scale(view: View, lever: str) -> float:
    """Return the position of a lever's slider, where 1 is the baseline."""
    index = _slider_position(view, lever)
    chosen = None if index is None else view.scenario.changes[index].scale
    low, high = LEVERS[lever].slider or (1, 1)
    return 1 if chosen is None else min(max(chosen, low), high)


def with_scale(view: View, lever: str, chosen: float) -> View:
    """Set a lever's scale for the sliders' place. A scale of 1 removes the change."""
    change: dict[str, Any] = {"lever": lever, "scale": chosen}
    if not is_statewide(view):
        change["places"] = [view.target.id]
    changes = _changes(view)
    index = _slider_position(view, lever)
    position = len(changes) if index is None else index
    changes[position : position + 1] = [] if chosen == 1 else [change]
    return _edited(view, changes=changes)


def with_change(view: View, index: int, change: Change) -> View:
    """Replace the change at a position, or add one just past the last."""
    changes = _changes(view)
    changes[index : index + 1] = [change.to_dict()]
    return _edited(view, changes=changes)


def without_change(view: View, index: int) -> View:
    """Remove the change at a position."""
    changes = _changes(view)
    del changes[index]
    return _edited(view, changes=changes)


def _chosen(view: View, name: str) -> Mapping[str, OptionValue]:
    """Return the scenario's housing options or its method's, whichever holds this name."""
    return view.scenario.housing if name in HOUSING_OPTIONS else view.scenario.options


def _with_chosen(view: View, name: str, chosen: Mapping[str, OptionValue]) -> View:
    return _edited(view, **{HOUSING if name in HOUSING_OPTIONS else "options": chosen})


def _by_place(view: View, name: str) -> dict[str, float]:
    """Return an option's values by place id, however the scenario spells the places."""
    given = _chosen(view, name).get(name)
    entries = given.items() if isinstance(given, Mapping) else ()
    return {view.places.resolve(place).id: number for place, number in entries}


def option_place(view: View, name: str) -> Place:
    """Return the place that an option's control acts on.

    It is the chosen place, or for an option named after a level, the place there that holds it.
    """
    level, places = name.partition("_")[0], view.dataset.places
    towns = set(view.place.towns)
    around = places.at_level(level) if level in places.levels else ()
    return next((place for place in around if towns <= set(place.towns)), view.place)


def option(view: View, key: str) -> float:
    """Return an option's value in the scenario, or else its default."""
    owner, spec = HOUSING_KEYS.get(key) or OPTIONS[key]
    if owner not in (HOUSING, view.scenario.method):
        return spec.default
    if spec.by_place:
        return _by_place(view, spec.name).get(option_place(view, spec.name).id, spec.default)
    chosen = _chosen(view, spec.name).get(spec.name, spec.default)
    return spec.default if isinstance(chosen, Mapping) else chosen


def with_option(view: View, key: str, chosen: float) -> View:
    """Set an option. One of another method is ignored."""
    owner, spec = HOUSING_KEYS.get(key) or OPTIONS[key]
    if owner not in (HOUSING, view.scenario.method):
        return view
    # A default may lie between two stops, so the nearer one stands for it.
    if not spec.whole and abs(chosen - spec.default) <= slider_step(spec) / 2:
        chosen = spec.default
    if not spec.by_place:
        return _with_chosen(view, spec.name, {**_chosen(view, spec.name), spec.name: chosen})
    place = option_place(view, spec.name)
    if chosen == spec.default:
        return without_option(view, spec.name, place.id)
    if place.level == AREA:
        raise InputError("Options cannot act on your own area. Choose one of its towns.")
    entries = _by_place(view, spec.name) | {place.id: chosen}
    return _with_chosen(view, spec.name, {**_chosen(view, spec.name), spec.name: entries})


def race_option(view: View, name: str) -> str:
    """Return "on" or "off" for an option of the race projection."""
    return "on" if name in view.scenario.race else "off"


def with_race_option(view: View, name: str, chosen: str) -> View:
    """Turn an option of the race projection "on" or "off"."""
    return _edited(view, race={**view.scenario.race, name: int(chosen == "on")})


def without_option(view: View, name: str, place_id: str | None = None) -> View:
    """Remove an option, or one place's entry in it."""
    if name in view.scenario.race:
        return with_race_option(view, name, "off")
    if name in (schools := dict(view.scenario.schools)):
        rest = (
            {key: own for key, own in schools[name].items() if key != place_id}
            if place_id
            else None
        )
        return _edited(view, schools=schools | {name: rest})
    options = {key: value for key, value in _chosen(view, name).items() if key != name}
    if place_id:
        options[name] = {i: value for i, value in _by_place(view, name).items() if i != place_id}
    return _with_chosen(view, name, options)


def with_method(view: View, name: str) -> View:
    """Switch methods. The changes are kept, and the old method's options are dropped."""
    return _edited(view, method=name, options={})


def reset(view: View) -> View:
    """Clear the assumptions. Own areas, grade spans and seats are not assumptions, so they stay."""
    spans = {"spans": view.scenario.schools.get("spans")}
    return replace(view, scenario=without_assumptions(view.scenario).but(schools=spans, race={}))


def span_year(view: View, name: str) -> str:
    """Return the "from" or "to" year of the need for homes, as its menu shows it."""
    return str(view.need_span.start if name == "from" else view.need_span.end)


def with_span_year(view: View, name: str, text: str) -> View:
    """Move one end of the span. The other end moves too if it would be on the wrong side."""
    chosen = links.with_parameter(view, "year", text)
    dataset, year, (start, end) = view.dataset, chosen.year, view.need_span
    if name == "from":
        return replace(view, span=span_of(dataset, year, end if year < end else None))
    # The rest of the site follows the span's last year.
    return replace(
        chosen, span=span_of(dataset, start if start < year else dataset.launch_year, year)
    )


def with_year(view: View, _: str, text: str) -> View:
    """Choose the year of the map and the breakdowns, and leave the span as it is."""
    return links.with_parameter(replace(view, span=view.need_span), "year", text)


def with_target(view: View, homes: int | None) -> View:
    """Set a target for the chosen place and span, or with None remove it."""
    housing: dict[str, object] = dict(view.scenario.housing_options)
    if homes is not None:
        if view.place.level == AREA:
            raise InputError("A target cannot be for your own area. Choose another place.")
        start, end = view.need_span
        housing[TARGET] = {"homes": homes, "place": view.place.id, "from": start, "to": end}
    return replace(view, scenario=view.scenario.but(housing=housing))


def record_history(history: list[str], view: View) -> list[str]:
    """Return the history with the view's scenarios at its end."""
    if history:
        latest = links.read(history[-1], view.dataset)[0]
        if latest.scenario.areas != view.scenario.areas:
            history = []  # an earlier change may name an area that is gone
        elif latest.scenarios == view.scenarios:
            history = history[:-1]  # showing another open scenario is no step
    scenarios = {name: getattr(view, name) for name in ("scenario", "others", "slot")}
    return [
        *history[-_MAX_UNDO_STEPS:],
        links.query(replace(View.default(view.dataset), **scenarios)),
    ]


def restore_history(view: View, entry: str) -> View:
    """Return the view with the scenarios of an earlier entry."""
    earlier = links.read(entry, view.dataset)[0]
    return view.with_scenarios(earlier.scenarios, earlier.slot)
