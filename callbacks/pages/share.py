"""The Share page's callbacks. Saved scenarios stay in the browser, in assets/saved.js."""

import base64
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State
from dash.exceptions import PreventUpdate

from callbacks.components import quoting, scenario_tabs
from callbacks.page import VIEW_INPUTS, VIEW_STATE, Content, Page, Run, Site, new_link
from layouts import ids, links
from layouts.pages import share as page
from layouts.shell import TABS
from layouts.view import View
from layouts.words import wording
from projection_engine import InputError, Scenario
from projection_engine.dataset.spelling import slugify
from projection_engine.errors import quoted
from projection_engine.results.measures import MEASURES
from projection_engine.scenarios.change import MAX_BYTES

OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "link": Output(page.LINK, "children"),
    "citation": Output(page.CITATION, "children"),
    "map": Output(page.MAP_ABOUT, "children"),
    "files": Output(page.TABLE_FILES, "children"),
    "api": Output(page.API_ADDRESS, "children"),
    "scenario": Output(page.CURRENT, "data"),
}


def _why_unavailable(run: Run, table: str) -> dict[str, str]:
    """Return why the place, or the towns, have no such table."""
    a_town, reasons = run.view.dataset.places.at_level("town")[0], {}
    for scope, place in (("place", run.view.place), ("towns", a_town)):
        try:
            run.result.table(table, places=[place.id])
        except InputError as error:
            reasons[scope] = str(error) if scope == "place" else "Not available."
    return reasons


def content(run: Run, table: str = "totals", home: str = "", last_page: str | None = "") -> Content:
    """Return the page, with the files of `table`.

    `home` is the site's address, and `last_page` the path that the visitor came from.
    """
    path = next((path for pages in TABS.values() for path in pages if path == last_page), "")
    view, reasons = run.view, _why_unavailable(run, table)
    level = view.dataset.places.levels[view.level].label
    name = wording.scenario_name(view.scenario, view.slot)
    return {
        "answer": page.ANSWER.content(view, f"Share the projection for {view.place.name}"),
        "link": home + path + links.query(view),
        "citation": quoting.citation(run),
        "map": f"{MEASURES[view.measure].label}, {view.year}. Level: {level}.",
        "files": page.table_files(view, table, reasons),
        "api": "" if "place" in reasons else home + links.api(view, table),
        "scenario": view.scenario.but(name=name).to_dict(),
    }


def _with_its_areas(view: View, scenario: Scenario) -> View:
    """Add a scenario's areas to the view. Raise InputError if a name has other towns here."""
    theirs = view.dataset.places.with_areas(scenario.areas)
    ours = {slugify(name) for name in view.scenario.areas}
    added = {}
    for name, members in scenario.areas.items():
        area = f"area:{slugify(name)}"
        if slugify(name) not in ours:
            added[name] = members
        elif set(view.places.resolve(area).towns) != set(theirs.resolve(area).towns):
            raise InputError(
                f"Its area {quoted(name)} has other towns than your own area of that name. "
                "Rename or delete yours first."
            )
    return view.with_areas({**view.scenario.areas, **added})


def with_opened(view: View, scenario: Scenario) -> View:
    """Open a scenario beside the others, so that none is lost. Only an untouched one gives way."""
    view = _with_its_areas(view, scenario)
    new = scenario.but(areas={}).for_dataset(view.dataset)
    scenarios = [each.but(areas={}) for each in view.scenarios]
    if scenarios == [Scenario().for_dataset(view.dataset)]:
        return view.with_scenarios([new], 0)
    for slot, name in enumerate(scenario_tabs.names(view)):
        # It may be open already, with a number after its name.
        is_named_alike = new.name in ("", name, name.rstrip("0123456789").rstrip())
        if is_named_alike and scenarios[slot].but(name=new.name) == new:
            return view.with_scenarios(scenarios, slot)
    return scenario_tabs.open_scenario(view, new)


def _decode(size: int, encoded: str) -> bytes:
    """Decode an uploaded scenario file. Raise InputError if it is empty, too large or damaged."""
    if size > MAX_BYTES:
        raise InputError(f"It has {size:,} bytes, and a scenario file may have {MAX_BYTES:,}.")
    if not size:
        raise InputError("The file is empty.")
    try:
        return base64.b64decode(encoded, validate=True)
    except ValueError as error:
        raise InputError("It was damaged on the way. Try again.") from error


def open_scenario(view: View, sent: dict[str, Any]) -> View:
    """Open what the browser sent: a saved scenario, or a file's name, size and content."""
    match sent:
        case {"saved": document}:
            return with_opened(view, Scenario.from_dict(document))
        case {"name": str(name), "size": int(size), "base64": str(encoded)}:
            try:
                opened = with_opened(view, Scenario.from_json(_decode(size, encoded)))
                Site.link(opened)  # here, a refusal can name the file
            except InputError as error:
                raise InputError(f"{quoted(name)} was not opened. {error}") from error
            return opened
    raise InputError("No file arrived. Reload the page and try again.")


def _register_saved(app: Dash) -> None:
    """Add the clientside callbacks that list, save, delete and open scenarios."""
    app.clientside_callback(
        ClientsideFunction("saved", "list"),
        Output(page.LIST, "options"),
        Output(page.LIST, "value"),
        Output(page.LIST_NOTE, "children"),
        Output(page.LIST_BUTTONS, "hidden"),
        Output(page.RESTORE, "aria-disabled"),
        Input(page.SAVED, "data"),
        Input(page.DELETED, "data"),
    )
    app.clientside_callback(
        ClientsideFunction("saved", "save"),
        Output(page.SAVED, "data"),
        Output(page.STATUS, "children"),
        Input(page.SAVE, "n_clicks"),
        Input(page.NAME, "n_submit"),
        State(page.NAME, "value"),
        State(page.CURRENT, "data"),
        State(page.LIMITS, "data"),
        prevent_initial_call=True,
    )
    for function, button in (("remove", page.DELETE), ("restore", page.RESTORE)):
        app.clientside_callback(
            ClientsideFunction("saved", function),
            Output(page.SAVED, "data", allow_duplicate=True),
            Output(page.STATUS, "children", allow_duplicate=True),
            Output(page.DELETED, "data", allow_duplicate=True),
            Input(button, "n_clicks"),
            State(page.DELETED, "data"),
            State(page.LIST, "value"),
            prevent_initial_call=True,
        )
    app.clientside_callback(
        ClientsideFunction("saved", "open"),
        Output(page.TO_OPEN, "data"),
        Input(page.OPEN, "n_clicks"),
        State(page.LIST, "value"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("saved", "openFile"),
        Output(page.TO_OPEN, "data", allow_duplicate=True),
        Output(page.UPLOAD, "contents"),
        Input(page.UPLOAD, "contents"),
        State(page.UPLOAD, "filename"),
        State(page.LIMITS, "data"),
        prevent_initial_call=True,
    )


def register(site: Site) -> None:
    """Add the Share page's callbacks."""
    app = site.app
    app.clientside_callback(
        ClientsideFunction("downloads", "home"), Output(page.HOME, "data"), Input(page.HOME, "id")
    )
    app.clientside_callback(
        ClientsideFunction("downloads", "lastPage"),
        Output(ids.LAST_PAGE, "data"),
        Input(ids.URL, "pathname"),
    )

    @app.callback(
        output=OUTPUTS,
        inputs=[Input(page.TABLE, "value"), Input(page.HOME, "data"), *VIEW_INPUTS],
        state=[State(ids.LAST_PAGE, "data")],
    )
    def render(
        table: str, home: str, query: str | None, uploads: str | None, last_page: str | None
    ) -> Content:
        return content(site.run(query, uploads), table, home, last_page)

    @app.callback(
        new_link(),
        Output(page.STATUS, "children", allow_duplicate=True),
        Input(page.TO_OPEN, "data"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def open_sent(
        sent: dict[str, Any] | None, query: str | None, uploads: str | None
    ) -> tuple[str, str]:
        if not sent:
            raise PreventUpdate
        view = open_scenario(site.view(query, uploads), sent)
        name = wording.scenario_name(view.scenario, view.slot)
        beside = " Your other scenarios are still open." if view.others else ""
        return site.link(view), f"Opened “{name}”.{beside}"

    for text_id in (page.LINK, page.CITATION, page.API_ADDRESS):
        app.clientside_callback(
            ClientsideFunction("downloads", "forwardClick"),
            Output(page.clipboard_id(text_id), "n_clicks"),
            Input(page.copy_button_id(text_id), "n_clicks"),
            prevent_initial_call=True,
        )
    _register_saved(app)


PAGE = Page("share", page.layout, register)
