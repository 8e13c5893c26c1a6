"""Turns the Scenario page's forms into changes, and a change back into its form."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from callbacks.components import typed
from callbacks.editing import scenario_edits
from callbacks.page import Action, Outcome, Press, Run
from layouts.components.building import BUILD, CAP
from layouts.components.forms import HERE, Form
from layouts.pages.scenario import CHANGE, EDITORS, EVENT, TOTAL
from layouts.painting import Stroke
from layouts.view import View
from layouts.words import change_wording
from projection_engine import InputError
from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.errors import unknown
from projection_engine.scenarios.change import OLDEST_AGE, Change
from projection_engine.scenarios.levers import LEVERS, NEW_HOMES_SHARES, RATE_LEVERS, rate_levers

Values = Mapping[str, Any]
_LIKELY_MULTIPLE = 3


def form_of(change: Change) -> Form:
    if change.lever in RATE_LEVERS:
        return CHANGE
    if change.lever == "new_homes":
        return BUILD if change.cap is None else CAP
    return EVENT if change.total is None else TOTAL


def reference(view: View, index: int) -> list[Any]:
    """A position alone could come to mean another change before its button's press arrives."""
    return [index, view.scenario.changes[index].to_dict()]


def _position(view: View, given: object) -> int:
    match given:
        case [int(index), dict(entries)]:
            same = [at for at, c in enumerate(view.scenario.changes) if c.to_dict() == entries]
            if same:
                return index if index in same else same[0]
    raise InputError("That change is no longer in this scenario.")


def _percent(given: object, scales: tuple[float, float]) -> float:
    """Refuses what was probably meant as a cut or as a multiple."""
    what, text = "The new level (% of baseline)", str(given or "").strip()
    amount = text.removesuffix("%")
    if re.fullmatch(r"[-−+]?\d*\.?\d+", amount):
        number = float(amount.replace("−", "-"))
        if amount[0] in "-−+" and number >= -100:
            raise InputError(
                f"Give the new level, not the change. For {abs(number):g}% "
                f"{'less' if number < 0 else 'more'} than the baseline, type {100 + number:g}."
            )
        if amount == text and 0 < number <= _LIKELY_MULTIPLE:
            raise InputError(
                f"For {number:g} times the baseline, type {100 * number:g}. "
                f"If you do mean {number:g}% of it, type {number:g}%."
            )
    return typed.number(what, amount, (100 * scales[0], 100 * scales[1]))


def _rate(values: Values) -> dict[str, Any]:
    name, _, unit = str(values["what"]).partition(":")
    if name not in RATE_LEVERS:
        raise unknown("lever", name, RATE_LEVERS)
    lever = RATE_LEVERS[name]
    if unit == "value" and lever.value_limits:
        what = f"The new level ({lever.unit})"
        return {"lever": name, "value": typed.number(what, values["amount"], lever.value_limits)}
    percent = _percent(values["amount"], lever.scale_limits or (1, 1))
    return {"lever": name, "scale": round(percent / 100, 12)}


def _residents(form: Form, values: Values) -> dict[str, Any]:
    if form is TOTAL:
        total = typed.number("The total", values["amount"], (1, 1e9), whole=True)
        if typed.is_blank(values["from"]):
            raise InputError("Give the year of this total.")
        return {"lever": "residents", "total": total}
    _, most = LEVERS["residents"].value_limits or (0, 0)
    people = typed.number("The number of people", values["amount"], (1, most), whole=True)
    sex = None if values["sex"] == "both" else values["sex"]
    if sex and typed.is_blank(values["ages"]):
        raise InputError("For men or women only, give their ages too, such as 20-64.")
    value = -people if values["direction"] == "fewer" else people
    return {"lever": "residents", "value": value, "sex": sex}


def _share(label: str, text: str) -> float:
    """Refuses what was probably meant as a fraction, as a scenario's file writes it."""
    percent = typed.number(f"{label} (%)", text.removesuffix("%"), (0, 100))
    if 0 < percent <= 1 and not text.endswith("%"):
        raise InputError(
            f"{label} is in percent: for {100 * percent:g}%, type {100 * percent:g}. "
            f"If you do mean {percent:g}%, type {percent:g}%."
        )
    return round(percent / 100, 12)


def _homes(form: Form, values: Values) -> dict[str, Any]:
    _, most = LEVERS["new_homes"].value_limits or (0, 0)
    limits = (0 if form is CAP else 1, most)
    homes = typed.number("The number of homes", values["amount"], limits, whole=True)
    entries = {"lever": "new_homes", "cap" if form is CAP else "value": homes}
    for name, share in NEW_HOMES_SHARES.items():
        if not typed.is_blank(values.get(name)):
            entries[name] = _share(share.label, str(values[name]).strip())
    return entries


def _size(form: Form, values: Values) -> dict[str, Any]:
    if form is CHANGE:
        return _rate(values)
    return _homes(form, values) if form in (BUILD, CAP) else _residents(form, values)


def change_from(form: Form, values: Values, view: View) -> Change:
    dataset = view.dataset
    entries = _size(form, values)
    chosen = [view.place.id if place == HERE else place for place in values["places"] or ()]
    places = list(dict.fromkeys(view.places.resolve(place).id for place in chosen))
    lever = LEVERS[entries["lever"]]
    if lever.needs_places and places in ([], [view.places.state.id]) and form is CHANGE:
        raise InputError(f"{lever.label} needs a place smaller than the state.")
    # The state is the chosen place until a visitor picks one, so it counts only by name.
    if lever.needs_places and (not places or (view.is_state and HERE in values["places"])):
        raise InputError("Choose the place that this is about.")
    if lever.needs_places or places != [view.places.state.id]:
        entries["places"] = places or None

    first = dataset.launch_year + 1 if form in (EVENT, TOTAL) else dataset.first_change_year
    years = (first, dataset.years[-1])
    entries["from"] = typed.year(
        "The year" if form is TOTAL else "From year", values["from"], years
    )
    last = "By year" if form is BUILD else "Until year"
    entries["to"] = typed.year(last, values.get("to"), years)
    if form is BUILD:
        entries["to"] = entries["to"] or dataset.years[-1]  # so that its words name the year
    if entries["to"] and entries["to"] <= (start := entries["from"] or dataset.first_change_year):
        raise InputError(f"{last} must be later than {start}, when the change starts.")
    if (band := typed.ages(values.get("ages"), dataset)) != EVERYONE:
        entries["ages"] = [band.low, OLDEST_AGE if band.high is None else band.high]
    if not typed.is_blank(values.get("phase_in")):
        entries["phase_in"] = typed.number("Years to phase in", values["phase_in"], (0, 100))
        # Only the form refuses this: a stored scenario that has it must still open.
        start, end = entries["from"] or dataset.first_change_year, entries["to"] or years[-1]
        if entries["phase_in"] > end - start:
            raise InputError(
                f"The change runs from {start} to {end}, so it would never reach its new level. "
                f"Years to phase in may be {end - start} at most."
            )
    return Change.from_dict(entries)


def _shown(number: float | None) -> str:
    return "" if number is None else f"{number:.12f}".rstrip("0").rstrip(".")


def values_of(change: Change, view: View) -> dict[str, Any]:
    amount = change.total or change.cap or abs(change.value or 0)
    ages = ""
    if change.ages:
        low, high = change.ages
        ages = AgeBand(low, None if high >= view.dataset.ages.open_age else high).text
    values = {
        "what": f"{change.lever}:{'value' if change.scale is None else 'scale'}",
        "direction": "fewer" if (change.value or 0) < 0 else "more",
        "amount": _shown(amount if change.scale is None else round(100 * change.scale, 10)),
        "places": [view.places.resolve(place).id for place in change.places],
        "from": _shown(change.start),
        "to": _shown(change.end),
        "ages": ages,
        "sex": change.sex or "both",
        "phase_in": _shown(change.phase_in or None),
    }
    if change.scale and 100 * change.scale <= _LIKELY_MULTIPLE:
        values["amount"] = f"{values['amount']}%"
    for name in NEW_HOMES_SHARES.keys() & change.to_dict().keys():
        percent = round(100 * change.to_dict()[name], 10)
        values[name] = _shown(percent) + "%" * (0 < percent <= 1)
    return {name: values.get(name, "") for name in form_of(change).blank}


def _emptied(form: Form, view: View) -> list[Stroke]:
    """The usual first lever may be one that this dataset does not offer."""
    blank, levers = dict(form.blank), rate_levers(view.dataset)
    if "what" in blank and levers and blank["what"].partition(":")[0] not in levers:
        blank["what"] = f"{next(iter(levers))}:scale"
    return list(_filled(form, blank))


def _filled(form: Form, values: Values) -> list[Stroke]:
    editing = bool(values["editing"])
    return [
        *(Stroke(form.field_id(name), value=value) for name, value in values.items()),
        Stroke(form.part("submit"), children="Save change" if editing else form.button),
        Stroke(form.part("cancel"), hidden=not editing),
    ]


def _form(press: Press) -> Form:
    if str(press.argument) not in EDITORS:
        raise unknown("form", press.argument, EDITORS)
    return EDITORS[press.argument]


def _save(run: Run, press: Press) -> Outcome:
    form, view = _form(press), run.view

    def attempt() -> Outcome:
        values = form.values(press.fields)
        change, index = change_from(form, values, view), len(view.scenario.changes)
        # If the edited change has gone, what was typed is kept as a new one.
        with suppress(ValueError, InputError):
            index = _position(view, json.loads(values["editing"] or ""))
        try:
            edited = Run.of(scenario_edits.with_change(view, index, change)).view
        except InputError as error:
            raise InputError(str(error).removeprefix(f"Change {index + 1}: ")) from error
        done = "Added" if index == len(view.scenario.changes) else "Saved"
        words = f"{done}: {change_wording.change_in_words(change, view.places)}."
        return Outcome(edited, [*_emptied(form, run.view), typed.reply(form, words)])

    return typed.answered(run, form, attempt)


def _edit(run: Run, press: Press) -> Outcome:
    view = run.view
    change = view.scenario.changes[_position(view, press.argument)]
    form = form_of(change)
    values = values_of(change, view) | {"editing": json.dumps(press.argument)}
    words = f"Editing: {change_wording.change_in_words(change, view.places)}."
    return Outcome(view, [*_filled(form, values), typed.reply(form, words)])


def _cancel(run: Run, press: Press) -> Outcome:
    form = _form(press)
    return Outcome(run.view, [*_emptied(form, run.view), Stroke(form.part("reply"), children=[])])


def _remove(run: Run, press: Press) -> Outcome:
    return Outcome(scenario_edits.without_change(run.view, _position(run.view, press.argument)))


ACTIONS: dict[str, Action] = {
    "save_change": _save,
    "edit_change": _edit,
    "cancel_edit": _cancel,
    "remove_change": _remove,
}
