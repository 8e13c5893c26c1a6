"""The callbacks that every page shares: routing, the address, the place search and Undo.

Controls and buttons write to the address. `read_address` checks it and puts it in the query store,
and each page draws itself from that.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dash import ALL, ClientsideFunction, Input, Output, State, ctx, html, no_update, set_props
from dash.exceptions import PreventUpdate

from callbacks import uploads
from callbacks.editing import controls, scenario_edits
from callbacks.page import VIEW_STATE, Content, Page, Run, Site, new_link, require_click
from layouts import ids, links, shell, stored_areas
from layouts.components import fields, search
from layouts.components.card import source_line
from layouts.components.fields import RESET, UNDO
from layouts.view import View
from projection_engine import InputError, Scenario
from projection_engine.dataset.model import Dataset


def show_refusal(error: Exception) -> None:
    """Answer any callback's InputError with a notice, and leave its outputs as they were."""
    if not isinstance(error, InputError):
        raise error
    set_props(ids.NOTICE, {"children": shell.refusal(str(error))})


def open_link(search: str, last_query: object, dataset: Dataset) -> tuple[View, list[Any]]:
    """Return a link's view and its notice. A damaged link gives way to what the tab showed last."""
    view, problems = _runnable(search, dataset)
    if problems and isinstance(last_query, str) and last_query != links.query(view):
        before, unreadable = _runnable(last_query, dataset)
        if not unreadable:
            is_empty = links.query(view) == links.query(View.default(dataset))
            return before, shell.damaged_link_notice(
                problems, None if is_empty else links.query(view)
            )
    return view, shell.notice(problems)


def _runnable(search: str, dataset: Dataset) -> tuple[View, list[str]]:
    """Return a link's view and problems. A scenario that cannot run is left out."""
    view, problems = links.read(search, dataset)
    try:
        Run.of(view)
    except InputError as error:
        return replace(view, scenario=Scenario(areas=view.scenario.areas)), [*problems, str(error)]
    return view, problems


def _if_new(value: Any, shown: Any) -> Any:
    return no_update if value == shown else value


def _register_routing(site: Site, pages: Sequence[Page]) -> None:
    """Add the callbacks that show the page for a path, and keep its links current."""
    app, by_path = site.app, {page.path: page for page in pages}

    @app.callback(
        Output(ids.PAGE, "children"),
        Output(ids.NAVIGATION, "children"),
        Output(ids.BANNER, "children"),
        Output(ids.FOOTER, "children"),
        Input(ids.URL, "pathname"),
        Input(ids.UPLOADS, "data"),
    )
    def show_page(pathname: str, stored_uploads: str | None) -> tuple[Any, ...]:
        path = app.strip_relative_path(pathname) or ""
        imported = uploads.in_use(site.dataset, stored_uploads)
        dataset = imported.dataset
        if path in by_path:
            page = [shell.pages_of_tab(path), by_path[path].layout(dataset)]
        else:
            page = [shell.not_found(app.get_relative_path("/"))]
        # A new id makes Dash mount the page afresh, and not reuse parts of the one before.
        whole = html.Div(page, id=f"{ids.PAGE}/{path}/{dataset.fingerprint}")
        banner = shell.banner(dataset.uploads, imported.problems, imported.refused)
        return whole, shell.tabs(path), banner, shell.footer(dataset)

    app.clientside_callback(
        ClientsideFunction("shell", "pageLinks"),
        Output(ids.page_link(ALL, ALL), "href"),
        Input(ids.QUERY, "data"),
        Input(ids.page_link(ALL, ALL), "id"),
    )
    app.clientside_callback(ClientsideFunction("shell", "title"), Input(ids.ABOUT_VIEW, "data"))
    app.clientside_callback(
        ClientsideFunction("shell", "dismiss"),
        Output(ids.NOTICE, "children", allow_duplicate=True),
        Input({"dismiss": ALL}, "n_clicks"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("shell", "menu"),
        Output(shell.MENU, "aria-expanded"),
        Input(shell.MENU, "n_clicks"),
        Input(ids.URL, "pathname"),
        State(shell.MENU, "aria-expanded"),
    )


def _register_address(site: Site) -> None:
    """Add the callback that keeps the address and the controls in step."""
    every_control, every_map = ids.control(ALL, ALL), ids.place_picker(ALL)
    site.app.clientside_callback(
        ClientsideFunction("shell", "showAnswer"), Input(ids.QUERY, "data")
    )

    @site.app.callback(
        output={
            "search": Output(ids.URL, "search"),
            "values": Output(every_control, "value"),
            "clicks": Output(every_map, "clickData"),
            "query": Output(ids.QUERY, "data"),
            "last": Output(ids.LAST_QUERY, "data"),
            "about": Output(ids.ABOUT_VIEW, "data"),
            "history": Output(ids.UNDO_HISTORY, "data"),
            "notice": Output(ids.NOTICE, "children"),
        },
        inputs={
            "search": Input(ids.URL, "search"),
            "values": Input(every_control, "value"),
            "clicks": Input(every_map, "clickData"),
            "stored_uploads": Input(ids.UPLOADS, "data"),
            "is_paused": Input(fields.PLAY_TIMER, "disabled"),
        },
        state={
            "query": State(ids.QUERY, "data"),
            "last": State(ids.LAST_QUERY, "data"),
            "control_ids": State(every_control, "id"),
            "history": State(ids.UNDO_HISTORY, "data"),
        },
    )
    def read_address(
        search: str | None,
        values: list[Any],
        clicks: list[Any],
        stored_uploads: str | None,
        is_paused: bool,
        query: str | None,
        last: object,
        control_ids: list[dict[str, str]],
        history: list[str] | None,
    ) -> Content:
        """Keep the address and the controls in step. They form a cycle, so it is one callback."""
        triggers = ctx.triggered_prop_ids.values()
        address: Any = no_update
        notice: Any = no_update
        if query is None or ids.URL in triggers or ids.UPLOADS in triggers:
            view, notice = open_link(search or "", last, site.visitors_dataset(stored_uploads))
        else:
            view = site.view(query, stored_uploads)
            try:
                edited = controls.apply(view, zip(control_ids, values, strict=True), clicks)
                if edited is not view or fields.PLAY_TIMER in triggers:
                    link = site.link(edited)
                    # A whole run of Play is one step of the Back button.
                    view, notice, address = edited, [], link if is_paused else no_update
            except InputError as error:
                notice = shell.refusal(str(error))

        shown = links.query(view)
        title = f"{view.place.name} · {shell.site_name(view.dataset)}"
        about = {"title": title, "year": view.year, "source": source_line(view)}
        return {
            "search": address,
            "values": [
                _if_new(controls.value(view, control), value)
                for control, value in zip(control_ids, values, strict=True)
            ],
            # A click is cleared so that a second one on the same place counts.
            "clicks": [_if_new(None, click) for click in clicks],
            "query": _if_new(shown, query),
            "last": _if_new(shown, last),
            "about": about if shown != query or ids.UPLOADS in triggers else no_update,
            "history": _if_new(scenario_edits.record_history(history or [], view), history),
            "notice": notice,
        }


def _register_search(site: Site) -> None:
    """Add the callbacks of the header's place search."""

    @site.app.callback(
        Output(search.RESULTS, "children"),
        Input(search.BOX, "value"),
        State(ids.AREAS, "data"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def suggest(
        typed: str | None, areas: object, query: str | None, stored_uploads: str | None
    ) -> list[Any]:
        view = site.view(query, stored_uploads)
        return search.results(view, typed, areas) if typed and typed.strip() else []

    @site.app.callback(
        new_link(),
        Input(search.BOX, "n_submit"),
        State(search.BOX, "value"),
        State(ids.AREAS, "data"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def open_first(
        _: int, typed: str | None, areas: object, query: str | None, stored_uploads: str | None
    ) -> str:
        view = site.view(query, stored_uploads)
        places = stored_areas.all_places(view, areas)
        if not (found := search.matching_places(places, typed or "", districts=True)):
            raise PreventUpdate
        return site.link(search.with_place(view, found[0]))

    site.app.clientside_callback(
        ClientsideFunction("shell", "clearSearch"),
        Output(search.BOX, "value"),
        Input(ids.URL, "search"),
        State(search.BOX, "value"),
        prevent_initial_call=True,
    )


def _register_undo(site: Site) -> None:
    """Add the callbacks of Undo and Reset all."""

    @site.app.callback(
        new_link(),
        Output(ids.UNDO_HISTORY, "data", allow_duplicate=True),
        Input(UNDO, "n_clicks"),
        State(ids.UNDO_HISTORY, "data"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def go_back(
        _: int, history: list[str], query: str | None, stored_uploads: str | None
    ) -> tuple[str, list[str]]:
        require_click()
        if len(history or ()) < 2:
            raise PreventUpdate
        return site.link(
            scenario_edits.restore_history(site.view(query, stored_uploads), history[-2])
        ), history[:-1]

    @site.app.callback(new_link(), Input(RESET, "n_clicks"), *VIEW_STATE, prevent_initial_call=True)
    def reset(_: int, query: str | None, stored_uploads: str | None) -> str:
        require_click()
        return site.link(scenario_edits.reset(site.view(query, stored_uploads)))

    site.app.clientside_callback(
        ClientsideFunction("shell", "nothingToUndo"),
        Output(UNDO, "aria-disabled"),
        Input(ids.UNDO_HISTORY, "data"),
    )


def register(site: Site, pages: Sequence[Page]) -> None:
    """Add the callbacks that every page shares."""
    _register_routing(site, pages)
    _register_address(site)
    _register_search(site)
    _register_undo(site)
