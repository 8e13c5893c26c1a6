"""Reads what a form says about new homes, and puts a change's homes back into a form."""

from collections.abc import Mapping
from typing import Any

from callbacks.components import typed
from layouts.components.forms import BEDROOM_BOXES, BLANK, CAP, HOMES, HOMES_IN_ALL
from projection_engine import InputError
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS, NEW_HOMES_SHARES

ENTRY_OF_KIND = {HOMES: "value", HOMES_IN_ALL: "total", CAP: "cap"}
_MAX_TYPED = 1e7  # the highest cap
_MENUS = ("structure", "tenure", "spread")


def share(label: str, given: object) -> float:
    """Read a share in percent. Refuse what was probably meant as a fraction."""
    text = str(given or "").strip()
    percent = typed.number(f"{label} (%)", text.removesuffix("%"), (0, 100))
    if 0 < percent <= 1 and not text.endswith("%"):
        raise InputError(
            f"{label} is in percent: for {100 * percent:g}%, type {100 * percent:g}. "
            f"If you do mean {percent:g}%, type {percent:g}%."
        )
    return round(percent / 100, 12)


def _bedrooms(values: Mapping[str, Any]) -> dict[str, float] | None:
    shares = {
        count: share("Each share of bedrooms", values[box])
        for count, box in BEDROOM_BOXES.items()
        if not typed.is_blank(values[box])
    }
    # Three thirds may be typed as 33 each.
    if shares and abs((total := 100 * sum(shares.values())) - 100) > 1.1:
        raise InputError(f"The shares of bedrooms add up to {total:g}%. They must add up to 100%.")
    return shares or None


def entries_from(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return a change's entries for the number of homes and their kind."""
    kind = values["kind"]
    _, most = LEVERS["new_homes"].value_limits or (0, 0)
    limits = (1, most) if kind == HOMES else (0, _MAX_TYPED)
    homes = typed.number("The number of homes", values["amount"], limits, whole=True)
    entries: dict[str, Any] = {"lever": "new_homes", ENTRY_OF_KIND[kind]: homes}
    entries |= {name: values[name] for name in _MENUS if values[name] != BLANK[name]}
    for name, option in NEW_HOMES_SHARES.items():
        if not typed.is_blank(values[name]):
            entries[name] = share(option.label, values[name])
    is_restricted = values["age_restricted"] != BLANK["age_restricted"]
    return entries | {"bedrooms": _bedrooms(values), "age_restricted": is_restricted or None}


def _percent(fraction: float) -> str:
    percent = round(100 * fraction, 10)
    return typed.shown(percent) + "%" * (0 < percent <= 1)


def values_of(change: Change) -> dict[str, str]:
    """Return the values of the fields that describe a change's homes, where it has any."""
    entries = change.to_dict()
    values = {name: entries[name] for name in _MENUS if name in entries}
    values |= {name: _percent(entries[name]) for name in NEW_HOMES_SHARES if name in entries}
    values |= {BEDROOM_BOXES[count]: _percent(part) for count, part in change.bedrooms or ()}
    return values | ({"age_restricted": "yes"} if change.age_restricted else {})
