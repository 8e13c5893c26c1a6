"""The callbacks of the page of own areas. The link holds an area, and the browser keeps a copy."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dash import ALL, ClientsideFunction, Input, Output, Patch, State, ctx, html, no_update

from callbacks.editing import area_edits
from callbacks.editing.area_edits import TownList
from callbacks.page import (
    VIEW_INPUTS,
    VIEW_STATE,
    Content,
    Page,
    Run,
    Site,
    new_link,
    require_click,
)
from layouts import ids, links, stored_areas
from layouts.components.search import with_place
from layouts.pages import areas as page
from layouts.view import View
from layouts.words import wording
from projection_engine import InputError
from projection_engine.dataset.counts import COUNT
from projection_engine.dataset.places import AREA, TOWN, Place, area_id
from projection_engine.errors import quoted
from projection_engine.results.history import kind_of_total

OUTPUTS = {"list": Output(page.LIST, "children")}
PREVIEW_OUTPUTS = {
    "status": Output(page.STATUS, "children"),
    "readings": Output(page.READINGS, "children"),
    "no_readings": Output(page.HOW_READ, "hidden"),
    "map": Output(page.MAP, "figure"),
    "read": Output(page.READ, "data"),
}
EDIT_OUTPUTS = {
    "link": new_link(),
    "stored": Output(ids.AREAS, "data"),
    "message": Output(page.MESSAGE, "data"),
    "name": Output(page.NAME, "value"),
    "towns": Output(page.TOWNS, "value", allow_duplicate=True),
    "editing": Output(page.EDITING, "data"),
    "title": Output(page.FORM_TITLE, "children"),
}


def _counted(view: View, towns: Sequence[Place]) -> str:
    """Describe the towns' people in the launch year, as a count or as an estimate."""
    people = sum(view.dataset.launch[town.towns].sum() for town in towns)
    if any(kind_of_total(view.dataset, t, view.dataset.launch_year) != COUNT for t in towns):
        return f"an estimated {people:,.0f} people in {view.dataset.launch_year}"
    return f"{people:,.0f} people in the {view.dataset.launch_year} census"


def _own_areas(view: View, stored: object) -> dict[str, Place]:
    """Return the link's areas and the browser's, by name."""
    return {p.name: p for p in stored_areas.all_places(view, stored).all if p.level == AREA}


def _entry(run: Run, area: Place, kept: Sequence[str] | None) -> html.Li:
    """Return an area's item in the list.

    `kept` are the towns that the browser keeps under the area's name.
    """
    view, last = run.view, run.view.dataset.years[-1]
    towns = area_edits.towns_at(area.towns.tolist(), view.places)
    projected = wording.rounded(sum(run.result.count(town, last) for town in towns))
    basis = "Projected" if view.is_baseline else "With your assumptions, projected"
    people = f"{_counted(view, towns).capitalize()}. {basis} to have about {projected} in {last}."
    try:
        query = links.checked_query(with_place(view, area))
    except InputError:
        query = ""
    return page.entry(view.places, area, towns, people, query, kept)


def content(run: Run, stored: object = None) -> Content:
    """Return the list of the link's areas and the browser's."""
    kept = stored_areas.read(stored)
    areas = _own_areas(run.view, stored)
    entries = [_entry(run, area, (kept or {}).get(name)) for name, area in areas.items()]
    return {"list": page.listing(entries, run.view.places, is_readable=kept is not None)}


def preview(view: View, text: str, message: dict[str, str] | None = None) -> Content:
    """Return the count, the map and how each line was read, for a list as typed."""
    try:
        read = area_edits.read_towns(text, view.dataset.places)
    except InputError as error:
        read = TownList((), (str(error),))
    count = f"{page.town_count(read.towns, view.places)}, with {_counted(view, read.towns)}."
    status = count if read.towns else page.none_chosen(view.places)
    # A message is true only of the link and the list that it was written for.
    if message and (message["query"], message["towns"]) == (links.query(view), text):
        status = message["text"]
    chart, chosen = Patch(), set(read.towns)
    chart["data"][0]["z"] = [int(town in chosen) for town in view.places.at_level(TOWN)]
    return {
        "status": [html.P(status), *(html.P(p, className="warning") for p in read.problems)],
        "readings": [html.Li(reading) for reading in read.readings],
        "no_readings": not read.readings,
        "map": chart if view.dataset.outlines else no_update,
        # With these a click can take out a town that was listed by another name, or in a county.
        "read": None if read.problems else {"text": text, "towns": [t.name for t in read.towns]},
    }


def _form(name: str = "", towns: Sequence[Place] = ()) -> Content:
    """Return the form holding an area, or empty."""
    return {
        "name": name,
        "editing": name,
        "towns": "\n".join(town.name for town in towns),
        "title": f"Edit {name}" if name else page.NEW,
        "message": None,
    }


def _message(view: View, text: str, towns: str = "") -> Content:
    """Return a status message, with the link and the list of towns that it is about."""
    return {"message": {"text": text, "query": links.query(view), "towns": towns}}


def _link(view: View, before: View) -> Content:
    """Return the new link as an output, or nothing if the view has not changed."""
    return {} if links.query(view) == links.query(before) else {"link": Site.link(view)}


def save(view: View, stored: object, name: str, text: str, editing: str = "") -> Content:
    """Save the form to the link and the browser, or say why not and leave it as it is."""
    name, kept, own = " ".join(name.split()), stored_areas.read(stored), _own_areas(view, stored)
    try:
        read = area_edits.read_towns(text, view.dataset.places)
        if read.problems:
            return _message(view, "Not saved.", text)
        others = {area_id(other) for other in (*own, *(kept or ())) if other != editing}
        if area_id(name) in others:
            raise InputError(area_edits.name_taken(name))
        edited = stored_areas.including(view, own[editing]) if editing in own else view
        edited = area_edits.save_area(edited, name, read.towns, editing)
        edited = replace(edited, place=edited.places.resolve(area_id(name)))
        said = f"Saved {name}. It is now the chosen place on every page."
        result = _form() | _link(edited, view) | _message(edited, said)
        if kept is not None:
            kept = {name if old == editing else old: towns for old, towns in kept.items()}
            result["stored"] = stored_areas.write(kept | {name: edited.scenario.areas[name]})
    except InputError as error:
        return _message(view, f"Not saved. {error}", text)
    return result


def use_button(
    view: View, stored: object, button: str, name: str, text: str = "", editing: str = ""
) -> Content:
    """Answer one of the buttons under an area. `text` and `editing` are the form's."""
    area, kept = _own_areas(view, stored).get(name), stored_areas.read(stored) or {}
    if area is None:
        raise InputError(f"There is no longer an area {quoted(name)}.")
    towns = stored_areas.town_ids(view, area)
    if button == page.EDIT:
        return _form(name, area_edits.towns_at(area.towns.tolist(), view.places))
    if button == page.KEEP:
        if stored_areas.read(stored) is None:
            raise InputError(page.UNREADABLE)
        return {"stored": stored_areas.write(kept | {name: towns}), "message": None}
    if button == page.RESTORE:
        return _link(view.with_areas({**view.scenario.areas, name: kept.get(name, towns)}), view)
    edited = area_edits.delete_area(view, name) if name in view.scenario.areas else view
    result, members = _link(edited, view), area_edits.towns_at(area.towns.tolist(), view.places)
    said = f"Deleted {name}. It held {', '.join(town.name for town in members)}."
    if editing == name or not text.strip():
        result |= _form(name, members) | {"editing": "", "title": page.NEW}
        said = f"Deleted {name}. To undo that, press Save area."
    # Other towns under the same name are another area, which a stranger's link must not delete.
    if set(kept.get(name, ())) == set(towns):
        result["stored"] = stored_areas.write({n: t for n, t in kept.items() if n != name})
    elif name in kept:
        said = f"Deleted the link’s version of {name}. This browser still keeps its own."
    return result | _message(edited, said, result.get("towns", text))


def register(site: Site) -> None:
    """Add the Own areas page's callbacks."""
    app, buttons = site.app, Input(page.button_id(ALL, ALL), "n_clicks")

    @app.callback(output=OUTPUTS, inputs=[*VIEW_INPUTS, Input(ids.AREAS, "data")])
    def render(query: str | None, uploads: str | None, stored: object) -> Content:
        return content(site.run(query, uploads), stored)

    @app.callback(
        output=PREVIEW_OUTPUTS,
        inputs=[*VIEW_INPUTS, Input(page.TYPED, "data"), Input(page.MESSAGE, "data")],
    )
    def render_preview(
        query: str | None, uploads: str | None, text: str | None, message: dict[str, str] | None
    ) -> Content:
        return preview(site.view(query, uploads), text or "", message)

    @app.callback(
        output=EDIT_OUTPUTS,
        inputs={
            "_presses": [
                Input(page.SAVE, "n_clicks"),
                Input(page.NAME, "n_submit"),
                Input(page.CLEAR, "n_clicks"),
                buttons,
            ]
        },
        state={
            "form": [
                State(page.NAME, "value"),
                State(page.TOWNS, "value"),
                State(page.EDITING, "data"),
            ],
            "stored": State(ids.AREAS, "data"),
            "address": list(VIEW_STATE),
        },
        prevent_initial_call=True,
    )
    def edit(
        _presses: list[Any], form: list[str | None], stored: object, address: list[str | None]
    ) -> Content:
        require_click()
        view, pressed = site.view(*address), ctx.triggered_id
        name, text, editing = (value or "" for value in form)
        if pressed == page.CLEAR:
            changed = _form()
        elif pressed in (page.SAVE, page.NAME):
            changed = save(view, stored, name, text, editing)
        else:
            area = page.area_of(pressed)
            changed = use_button(view, stored, pressed["area-button"], area, text, editing)
        return dict.fromkeys(EDIT_OUTPUTS, no_update) | changed

    app.clientside_callback(
        ClientsideFunction("areas", "afterPause"),
        Output(page.TYPED, "data"),
        Input(page.TOWNS, "value"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("areas", "toggle"),
        Output(page.TOWNS, "value"),
        Output(page.MAP, "clickData"),
        Input(page.MAP, "clickData"),
        State(page.TOWNS, "value"),
        State(page.READ, "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(ClientsideFunction("areas", "focusForm"), buttons)


PAGE = Page("areas", page.layout, register)
