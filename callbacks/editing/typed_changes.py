"""Turn the values of the "Add a change" form into a change, and a change back into them."""

import json
import re
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

from callbacks.editing import parsing, scenario_edits
from layouts.components.forms import (
    ANY,
    BEDROOM_BOXES,
    BLANK,
    CAP,
    HOME_KINDS,
    HOME_MENUS,
    HOME_TEXTS,
    HOMES,
    HOMES_IN_ALL,
    PARTICIPATION,
    RESIDENTS,
    TOTAL,
)
from layouts.view import View
from projection_engine import InputError
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.places import Place
from projection_engine.errors import unknown
from projection_engine.scenarios.change import OLDEST_AGE, Change
from projection_engine.scenarios.levers import LEVERS, NEW_HOMES_SHARES, RATE_LEVERS

ENTRY_OF_KIND = {HOMES: "value", HOMES_IN_ALL: "total", CAP: "cap"}
_MAX_TYPED = 1e7  # the highest cap
_MENUS = ("structure", "tenure", "spread")

Values = Mapping[str, Any]  # `kind`, `places`, and the fields of `BLANK`
_LIKELY_MULTIPLE = 3
_SCALED = (*RATE_LEVERS, PARTICIPATION)  # the kinds that take a percentage of the baseline
_RATE_FIELDS = ("amount", "from", "to", "ages", "phase_in")
_FIELDS = {
    **{
        name: (*_RATE_FIELDS, "unit") if lever.value_limits else _RATE_FIELDS
        for name, lever in RATE_LEVERS.items()
    },
    **dict.fromkeys(
        (HOMES, HOMES_IN_ALL), ("amount", "from", "to", "phase_in", *HOME_MENUS, *HOME_TEXTS)
    ),
    PARTICIPATION: (*_RATE_FIELDS, "sex"),
    CAP: ("amount", "from", "to"),
    RESIDENTS: ("direction", "amount", "from", "to", "ages", "sex", "phase_in"),
    TOTAL: ("amount", "from"),
}


def parse_share(label: str, given: object) -> float:
    """Read a share in percent. Refuse what was probably meant as a fraction."""
    text = str(given or "").strip()
    percent = parsing.number(f"{label} (%)", text.removesuffix("%"), (0, 100))
    if 0 < percent <= 1 and not text.endswith("%"):
        raise InputError(
            f"{label} is in percent: for {100 * percent:g}%, type {100 * percent:g}. "
            f"If you do mean {percent:g}%, type {percent:g}%."
        )
    return round(percent / 100, 12)


def _bedrooms(values: Mapping[str, Any]) -> dict[str, float] | None:
    """Parse the shares of homes by bedrooms. Return None if every box is empty."""
    shares = {
        count: parse_share("Each share of bedrooms", values[box])
        for count, box in BEDROOM_BOXES.items()
        if not parsing.is_blank(values[box])
    }
    # Three thirds may be typed as 33 each.
    if shares and abs((total := 100 * sum(shares.values())) - 100) > 1.1:
        raise InputError(f"The shares of bedrooms add up to {total:g}%. They must add up to 100%.")
    return shares or None


def _home_entries(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return a change's entries for the number of homes and their kind."""
    kind = values["kind"]
    _, most = LEVERS["new_homes"].value_limits or (0, 0)
    limits = (1, most) if kind == HOMES else (0, _MAX_TYPED)
    homes = parsing.number("The number of homes", values["amount"], limits, whole=True)
    entries: dict[str, Any] = {"lever": "new_homes", ENTRY_OF_KIND[kind]: homes}
    entries |= {name: values[name] for name in _MENUS if values[name] != BLANK[name]}
    for name, option in NEW_HOMES_SHARES.items():
        if not parsing.is_blank(values[name]):
            entries[name] = parse_share(option.label, values[name])
    is_restricted = values["age_restricted"] != BLANK["age_restricted"]
    return entries | {"bedrooms": _bedrooms(values), "age_restricted": is_restricted or None}


def _share_text(fraction: float) -> str:
    """Return a share in percent, with a sign where it could be taken for a fraction."""
    percent = round(100 * fraction, 10)
    return parsing.format_number(percent) + "%" * (0 < percent <= 1)


def _home_values(change: Change) -> dict[str, str]:
    """Return the values of the fields that describe a change's homes, where it has any."""
    entries = change.to_dict()
    values = {name: entries[name] for name in _MENUS if name in entries}
    values |= {name: _share_text(entries[name]) for name in NEW_HOMES_SHARES if name in entries}
    values |= {BEDROOM_BOXES[count]: _share_text(part) for count, part in change.bedrooms or ()}
    return values | ({"age_restricted": "yes"} if change.age_restricted else {})


def fields_of(kind: str, structure: str = ANY) -> tuple[str, ...]:
    """Return the fields that a kind of change asks for, besides its places."""
    if kind not in _FIELDS:
        raise unknown("kind of change", kind, _FIELDS)
    return tuple(f for f in _FIELDS[kind] if f != "multifamily_share" or structure == ANY)


def end_label(kind: str) -> str:
    """Return the label of the field for a change's last year."""
    return "By year" if kind in (HOMES, HOMES_IN_ALL) else "Until year"


def needs_places(kind: str) -> bool:
    """Return whether a kind of change must name its places."""
    return kind not in _SCALED or LEVERS[kind].needs_places


def kind_of(change: Change) -> str:
    """Return the form's kind for a change."""
    if change.lever in _SCALED:
        return change.lever
    if change.changes_homes:
        return next(k for k, entry in ENTRY_OF_KIND.items() if entry in change.to_dict())
    return RESIDENTS if change.total is None else TOTAL


def _checksum(change: Change) -> str:
    return str(zlib.crc32(json.dumps(change.to_dict()).encode()))


def reference(view: View, index: int) -> str:
    """Return a reference to a change: its position and a checksum.

    The list may be edited before a click arrives, so a position alone could mean another change.
    """
    return f"{index}:{_checksum(view.scenario.changes[index])}"


def position(view: View, given: str | None) -> int | None:
    """Return where the change that a reference names is now, or None if it has gone."""
    index, _, checksum = (given or "").partition(":")
    same = [at for at, change in enumerate(view.scenario.changes) if _checksum(change) == checksum]
    return next((at for at in same if str(at) == index), same[0] if same else None)


def with_place(view: View, picked: Sequence[str], place: Place) -> list[str]:
    """Add a place to those picked. It replaces any that holds it, or that it holds."""
    towns = set(place.towns.tolist())
    others = {each.id: set(each.towns.tolist()) for each in map(view.places.resolve, picked)}
    return [*(i for i, own in others.items() if not (own <= towns or towns <= own)), place.id]


def _percent(given: object, scales: tuple[float, float]) -> float:
    """Read a level in percent. Refuse what was probably meant as a cut or as a multiple."""
    what, text = "The new level (%)", str(given or "").strip()
    amount = text.removesuffix("%")
    if re.fullmatch(r"[-−+]?\d*\.?\d+", amount):
        number = float(amount.replace("−", "-"))
        if amount[0] in "-−+" and number >= -100:
            raise InputError(
                f"Give the new level, not the change. For {abs(number):g}% "
                f"{'less' if number < 0 else 'more'}, type {100 + number:g}."
            )
        if amount == text and 0 < number <= _LIKELY_MULTIPLE:
            raise InputError(
                f"For {number:g} times the level, type {100 * number:g}. "
                f"If you do mean {number:g}% of it, type {number:g}%."
            )
    return parsing.number(what, amount, (100 * scales[0], 100 * scales[1]))


def _rate(values: Values) -> dict[str, Any]:
    """Return the entries of a change to a rate, as a value or as a scale."""
    lever = LEVERS[values["kind"]]
    if values["unit"] == "value" and lever.value_limits:
        value = parsing.number(
            f"The new level ({lever.unit})", values["amount"], lever.value_limits
        )
        return {"lever": lever.name, "value": value}
    percent = _percent(values["amount"], lever.scale_limits or (1, 1))
    return {"lever": lever.name, "scale": round(percent / 100, 12)}


def _residents(values: Values) -> dict[str, Any]:
    """Return the entries of a change that adds known residents or sets a newer total."""
    if values["kind"] == TOTAL:
        total = parsing.number("The total", values["amount"], (1, 1e9), whole=True)
        if parsing.is_blank(values["from"]):
            raise InputError("Give the year of this total.")
        return {"lever": "residents", "total": total}
    _, most = LEVERS["residents"].value_limits or (0, 0)
    people = parsing.number("The number of people", values["amount"], (1, most), whole=True)
    if values["sex"] != "both" and parsing.is_blank(values["ages"]):
        raise InputError("For men or women only, give their ages too, such as 20-64.")
    value = -people if values["direction"] == "fewer" else people
    return {"lever": "residents", "value": value}


def _places(values: Values, view: View) -> list[str] | None:
    """Return the picked places, or else the one on screen. None is the whole state."""
    kind, state = values["kind"], view.places.state.id
    picked = [view.places.resolve(place).id for place in values["places"] or ()]
    places = list(dict.fromkeys(picked)) or [view.place.id]
    if places != [state]:
        return places
    if not needs_places(kind):
        return None
    if kind in RATE_LEVERS:
        raise InputError(f"{RATE_LEVERS[kind].label} needs a place smaller than the state.")
    # The state is on screen until a visitor chooses a place, so it counts only if picked.
    if not picked:
        raise InputError("Choose the place that this is about.")
    return places


def change_from(given: Values, view: View) -> Change:
    """Read the form. What is left in a field that the kind does not ask for is ignored."""
    dataset, kind = view.dataset, given["kind"]
    asked = ("kind", "places", *fields_of(kind, given.get("structure", ANY)))
    values = {**BLANK, "places": [], **{name: given[name] for name in asked if name in given}}
    if kind in HOME_KINDS:
        entries = _home_entries(values)
    else:
        entries = _rate(values) if kind in _SCALED else _residents(values)
    entries["places"] = _places(values, view)
    entries["sex"] = None if values["sex"] == "both" else values["sex"]

    first = dataset.launch_year + 1 if kind in (RESIDENTS, TOTAL) else dataset.first_change_year
    years = (first, dataset.years[-1])
    entries["from"] = parsing.year(
        "The year" if kind == TOTAL else "From year", values["from"], years
    )
    last = end_label(kind)
    entries["to"] = parsing.year(last, values.get("to"), years)
    if kind in (HOMES, HOMES_IN_ALL):
        entries["to"] = entries["to"] or dataset.years[-1]  # so that its words name the year
    if entries["to"] and entries["to"] <= (start := entries["from"] or dataset.first_change_year):
        raise InputError(f"{last} must be later than {start}, when the change starts.")
    if (band := parsing.ages(values.get("ages"), dataset)) != EVERYONE:
        entries["ages"] = [band.low, OLDEST_AGE if band.high is None else band.high]
    if not parsing.is_blank(values.get("phase_in")):
        entries["phase_in"] = parsing.number("Years to phase in", values["phase_in"], (0, 100))
        # Only the form refuses this: a stored scenario that has it must still open.
        start, end = entries["from"] or dataset.first_change_year, entries["to"] or years[-1]
        if entries["phase_in"] > end - start:
            raise InputError(
                f"The change runs from {start} to {end}, so it would never reach its new level. "
                f"Years to phase in may be {end - start} at most."
            )
    return Change.from_dict(entries)


def values_of(change: Change, view: View) -> dict[str, Any]:
    """Return the values that fill the form with a change."""
    state = view.places.state.id
    amount = change.total or change.cap or abs(change.value or 0)
    ages = ""
    if change.ages:
        low, high = change.ages
        ages = AgeBand(low, None if high >= view.dataset.ages.open_age else high).text
    values = {
        "kind": kind_of(change),
        "unit": "value" if change.scale is None and change.lever in RATE_LEVERS else "scale",
        "direction": "fewer" if (change.value or 0) < 0 else "more",
        "amount": parsing.format_number(
            amount if change.scale is None else round(100 * change.scale, 10)
        ),
        "places": [view.places.resolve(place).id for place in change.places or [state]],
        "from": parsing.format_number(change.start),
        "to": parsing.format_number(change.end),
        "ages": ages,
        "sex": change.sex or "both",
        "phase_in": parsing.format_number(change.phase_in or None),
    }
    if change.scale and 100 * change.scale <= _LIKELY_MULTIPLE:
        values["amount"] = f"{values['amount']}%"
    return BLANK | values | _home_values(change)


def save_change(view: View, values: Values, editing: str | None = None) -> View:
    """Add the form's change, or put it in place of the one being edited if that is still there."""
    index = position(view, editing)
    at = len(view.scenario.changes) if index is None else index
    return scenario_edits.with_change(view, at, change_from(values, view))
