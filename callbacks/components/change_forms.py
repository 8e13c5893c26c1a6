"""The callbacks of the "Add a change" form: what it asks, its place picker, and its buttons."""

from collections.abc import Sequence
from typing import Any

from dash import ALL, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from callbacks.editing import parsing, typed_changes
from callbacks.page import VIEW_INPUTS, VIEW_STATE, Content, Site, new_link, require_click
from layouts.components import forms
from layouts.components.fields import options
from layouts.components.forms import CAP, HOMES, HOMES_IN_ALL, RESIDENTS, TOTAL, field_id
from layouts.components.search import matching_places
from layouts.pages.scenario import edit_id
from layouts.view import View, without_assumptions
from layouts.words import change_wording, wording
from projection_engine import InputError, project
from projection_engine.dataset.places import Place
from projection_engine.errors import quoted
from projection_engine.results.analysis import lever_level
from projection_engine.results.provenance import is_stacked
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS, RATE_LEVERS

_AMOUNTS = {
    HOMES: "More homes",
    HOMES_IN_ALL: "Homes added in all",
    CAP: "Most homes added",
    RESIDENTS: "People",
    TOTAL: "Total population",
}
_HINTS = {
    **forms.HOME_HINTS,
    forms.PARTICIPATION: "This is the share who work or look for work: 110% turns a rate of 60% "
    "into 66%. It changes the labor force, and not the population.",
    RESIDENTS: "Give their ages, and residents are replaced as they leave, as in a dormitory.",
    TOTAL: "The gap between your total and ours is carried into every later year.",
}
# Where the form keeps each of its values.
_VALUES = {
    **{name: (field_id(name), "value") for name in ("kind", *forms.BLANK)},
    "places": (forms.PICKED, "data"),
    "search": (forms.SEARCH, "value"),
    "editing": (forms.EDITING, "data"),
}
_CLEARED: Content = {**forms.BLANK, "kind": no_update, "places": [], "search": "", "editing": None}

OUTPUTS = {
    "hidden": {name: Output(f"{field_id(name)}-field", "hidden") for name in forms.BLANK},
    "no_homes": Output(field_id(forms.HOME_FIELDS), "hidden"),
    "labels": {
        name: Output(f"{field_id(name)}-label", "children") for name in ("amount", "from", "to")
    },
    "usual_year": Output(field_id("from"), "placeholder"),
    "units": Output(field_id("unit"), "options"),
    "hint": Output(forms.HINT, "children"),
    "where": Output(forms.WHERE, "children"),
    "title": Output(forms.TITLE, "children"),
    "submit": Output(forms.SUBMIT, "children"),
    "no_cancel": Output(forms.CANCEL, "hidden"),
}


def _multiplies_earlier(view: View, kind: str, places: Sequence[Place], at: int | None) -> bool:
    """Return whether the form's change would act on top of others. `at` is its position, if any."""
    if kind not in LEVERS:
        return False
    draft = Change(kind, scale=1, places=tuple(place.id for place in places))
    return is_stacked(draft, view.scenario.changes[:at], view.places)


def _rate_hint(view: View, kind: str, places: Sequence[Place], *, stacked: bool) -> str:
    """Say what 100% means for a lever, and give its baseline level if it has a unit."""
    lever, dataset = RATE_LEVERS[kind], view.dataset
    level = "at the level that your earlier changes set" if stacked else "as in the baseline"
    words = f"100% keeps {change_wording.scaled_label(lever).lower()} {level}."
    if not lever.value_limits or len(places) > 1:
        return words
    baseline = project(without_assumptions(view.scenario), dataset)
    amount = change_wording.lever_amount(lever, lever_level(baseline, kind, places[0]))
    years = wording.period(dataset.first_change_year, dataset.years[-1])
    return f"{words} Baseline average for {places[0].name}, {years}: {amount} {lever.unit}."


def content(
    view: View, kind: str, picked: Sequence[str], editing: str | None, structure: str = forms.ANY
) -> Content:
    """Return the form as a kind of change needs it."""
    asked, lever = typed_changes.fields_of(kind, structure), RATE_LEVERS.get(kind)
    places = [view.places.resolve(place) for place in picked]
    at = typed_changes.position(view, editing)
    is_editing, stacked = (
        at is not None,
        _multiplies_earlier(view, kind, places or [view.place], at),
    )
    percent = "% of the level so far" if stacked else "% of baseline"
    units = {"scale": percent, "value": lever.unit if lever else ""}
    if kind in change_wording.SCALED_INSTEAD and not stacked:
        units["scale"] += f" {change_wording.SCALED_INSTEAD[kind].lower()}"
    amount = "New level" if "unit" in asked else f"New level, {percent}"
    return {
        "hidden": {name: name not in asked for name in forms.BLANK},
        "no_homes": "structure" not in asked,
        "labels": {
            "amount": _AMOUNTS.get(kind, amount),
            "from": "In year" if kind == TOTAL else "From year",
            "to": typed_changes.end_label(kind),
        },
        "usual_year": "" if kind == TOTAL else str(view.dataset.first_change_year),
        "units": options(units),
        "hint": _rate_hint(view, kind, places or [view.place], stacked=stacked)
        if lever
        else _HINTS[kind],
        "where": forms.where(view, places, needs_places=typed_changes.needs_places(kind)),
        "title": "Edit a change" if is_editing else "Add a change",
        "submit": "Save change" if is_editing else "Add change",
        "no_cancel": not is_editing,
    }


def apply_form(view: View, values: typed_changes.Values) -> View:
    """Return the view with the form's change. A place typed but not picked is never passed over."""
    if not parsing.is_blank(values.get("search")):
        raise InputError(
            f"{quoted(values['search'])} is not picked yet. Pick a place under Places, or empty "
            "that box."
        )
    return typed_changes.save_change(view, values, values.get("editing"))


def _register_picker(site: Site) -> None:
    """Add the callbacks that search for, pick and drop the form's places."""

    @site.app.callback(
        Output(forms.MATCHES, "children"),
        Input(forms.SEARCH, "value"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def suggest(text: str | None, query: str | None, uploads: str | None) -> list[Any]:
        if not text or not text.strip():
            return []
        view = site.view(query, uploads)
        return forms.matches(view, matching_places(view.places, text))

    @site.app.callback(
        Output(forms.PICKED, "data"),
        Output(forms.SEARCH, "value"),
        Input(forms.SEARCH, "n_submit"),
        State(forms.SEARCH, "value"),
        State(forms.PICKED, "data"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def pick_first(
        _: int, text: str | None, picked: list[str], query: str | None, uploads: str | None
    ) -> tuple[list[str], str]:
        view = site.view(query, uploads)
        if not (found := matching_places(view.places, text or "")):
            raise PreventUpdate
        return typed_changes.with_place(view, picked, found[0]), ""

    @site.app.callback(
        Output(forms.PICKED, "data", allow_duplicate=True),
        Output(forms.SEARCH, "value", allow_duplicate=True),
        Input(forms.pick_id(ALL), "n_clicks"),
        Input(forms.drop_id(ALL), "n_clicks"),
        State(forms.PICKED, "data"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def pick_or_drop(
        _picks: Any, _drops: Any, picked: list[str], query: str | None, uploads: str | None
    ) -> tuple[list[str], Any]:
        require_click()
        if dropped := ctx.triggered_id.get("drop-place"):
            return [place for place in picked if place != dropped], no_update
        view = site.view(query, uploads)
        # The button for the whole state has no place id, so that it differs from a match's.
        place = view.places.resolve(ctx.triggered_id["pick-place"] or view.places.state.id)
        return typed_changes.with_place(view, picked, place), ""


def register(site: Site) -> None:
    """Add the callbacks of the form."""
    app = site.app
    _register_picker(site)

    def refill() -> dict[str, Any]:
        return {
            "values": {name: Output(*at, allow_duplicate=True) for name, at in _VALUES.items()},
            "problem": Output(forms.PROBLEM, "children", allow_duplicate=True),
        }

    @app.callback(
        output=OUTPUTS,
        inputs=[
            *(Input(*_VALUES[name]) for name in ("kind", "places", "editing", "structure")),
            *VIEW_INPUTS,
        ],
    )
    def render(
        kind: str,
        picked: list[str],
        editing: str | None,
        structure: str,
        query: str | None,
        uploads: str | None,
    ) -> Content:
        return content(site.view(query, uploads), kind, picked, editing, structure)

    @app.callback(
        output=refill() | {"link": new_link()},
        inputs={
            "_": [
                Input(forms.SUBMIT, "n_clicks"),
                *(Input(field_id(name), "n_submit") for name in forms.TEXTS),
            ]
        },
        state={"values": {name: State(*at) for name, at in _VALUES.items()}, "at": VIEW_STATE},
        prevent_initial_call=True,
    )
    def submit(_: Any, values: typed_changes.Values, at: Sequence[str | None]) -> Content:
        require_click()
        try:
            link = site.link(apply_form(site.view(*at), values))
        except InputError as error:
            kept = dict.fromkeys(_VALUES, no_update)
            return {"values": kept, "problem": parsing.error_message(error), "link": no_update}
        return {"values": _CLEARED, "problem": "", "link": link}

    @app.callback(
        output=refill(),
        inputs=[Input(edit_id(ALL), "n_clicks"), Input(forms.CANCEL, "n_clicks"), *VIEW_STATE],
        prevent_initial_call=True,
    )
    def edit(_edits: Any, _cancel: int, query: str | None, uploads: str | None) -> Content:
        require_click()
        if ctx.triggered_id == forms.CANCEL:
            return {"values": _CLEARED, "problem": ""}
        view, reference = site.view(query, uploads), ctx.triggered_id["edit-change"]
        if (index := typed_changes.position(view, reference)) is None:
            raise InputError("That change is no longer in this scenario.")
        values = typed_changes.values_of(view.scenario.changes[index], view)
        return {"values": values | {"search": "", "editing": reference}, "problem": ""}
