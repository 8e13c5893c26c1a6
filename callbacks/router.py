"""The loop behind every page: address and controls in, new address and painting out.

It is one callback, so that a move of any control costs one request.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, html, no_update

from callbacks import uploads
from callbacks.editing import controls
from callbacks.page import Action, Outcome, Page, Press, Run
from layouts import ids, links, shell
from layouts.components import search as search_box
from layouts.painting import Stroke
from layouts.view import View
from projection_engine import InputError, Scenario
from projection_engine.dataset.model import Dataset


def _read(search: str, dataset: Dataset) -> tuple[Run, list[str]]:
    view, problems = links.read(search, dataset)
    try:
        return Run.of(view), problems
    except InputError as error:
        plain = replace(view, scenario=Scenario(areas=view.scenario.areas))
        return Run.of(plain), [*problems, str(error)]


def _open(search: str, last_shown: object, dataset: Dataset) -> tuple[Run, list[Any]]:
    """The link's run and its notice. A damaged link gives way to what the tab showed last."""
    run, problems = _read(search, dataset)
    if problems and isinstance(last_shown, str) and last_shown != links.query(run.view):
        before, unreadable = _read(last_shown, dataset)
        if not unreadable:
            is_empty = links.query(run.view) == links.query(View.default(dataset))
            return before, shell.kept(problems, None if is_empty else links.query(run.view))
    return run, shell.notice(problems)


def _if_new(value: Any, shown: Any) -> Any:
    return no_update if value == shown else value


def _navigation(app: Dash, pages: Sequence[Page], path: str, query: str) -> Iterator[Stroke]:
    for page in (page for page in pages if page.in_navigation):
        yield Stroke(
            ids.nav_link(page.path),
            children=page.label,
            href=app.get_relative_path(f"/{page.path}") + query,
            className="current" if page.path == path else "",
        )


def _upload_strokes(reading: uploads.Reading) -> Iterator[Stroke]:
    if reading.dataset.uploads or reading.problems:
        yield Stroke(ids.BANNER, children=shell.banner(reading.dataset.uploads, reading.problems))
        yield Stroke(ids.FOOTER, children=shell.footer(reading.dataset))


def _act(actions: Mapping[str, Action], run: Run, pressed: Mapping[str, Any]) -> Outcome:
    if pressed["name"] not in actions:
        raise InputError("This page is out of date. Reload it and try again.")
    fields = {field["id"]["field"]: field.get("value") for field in ctx.states_list[0]}
    return actions[pressed["name"]](run, Press(pressed["argument"], fields))


def register(app: Dash, base: Dataset, pages: Sequence[Page]) -> None:
    by_path = {page.path: page for page in pages}
    actions = {name: action for page in pages for name, action in page.actions.items()}
    all_controls = ids.control(ALL, ALL)
    all_pickers = ids.place_picker(ALL)

    def lay_out(pathname: str) -> tuple[Any, str]:
        path = app.strip_relative_path(pathname) or ""
        if path not in by_path:
            return shell.not_found(app.get_relative_path("/")), path
        dataset = uploads.in_use(base).dataset
        # Its own id remounts the page whole, so a part that two pages share is painted afresh.
        return html.Div(by_path[path].laid_out(dataset), id=f"{ids.PAGE}/{path}"), path

    def paint(path: str, run: Run) -> list[Stroke]:
        return list(by_path[path].paint(run)) if path in by_path else []

    def respond(
        path: str,
        search: str | None,
        _controls: Any,
        clicks: list[Any],
        pressed: Any,
        _fields: Any,
        last_shown: Any,
    ) -> tuple[Any, ...]:
        reading = uploads.in_use(base)
        dataset = reading.dataset
        run, notice = _open(search or "", last_shown, dataset)
        shown = ctx.inputs_list[2]
        triggers = list(ctx.triggered_prop_ids.values())
        address: Any = no_update
        once: Sequence[Stroke] = ()
        page: list[Stroke] | None = None
        if triggers and ids.ADDRESS not in triggers and ids.PAGE_PATH not in triggers:
            try:
                outcome = (
                    _act(actions, run, pressed)
                    if ids.ACTION in triggers
                    else Outcome(controls.apply(run.view, shown, clicks))
                )
                link, changed = links.checked_query(outcome.view), Run.of(outcome.view)
                page = paint(path, changed)
                run, once, address, notice = changed, outcome.strokes, link, []
            except InputError as error:
                notice = shell.refusal(str(error))
        if page is None:
            try:
                page = paint(path, run)
            except InputError as error:
                page, notice = [], shell.failure(str(error))

        query = links.query(run.view)
        strokes = [
            *_navigation(app, pages, path, query),
            Stroke(ids.COPY_LINK, **{"data-query": query}),
            search_box.paint(run.view),
            *_upload_strokes(reading),
            *page,
        ]
        # Painted each time, a notice comes back when a dismissed refusal is repeated.
        if notice:
            once = [*once, Stroke(ids.NOTICE, children=notice)]
        else:
            strokes.append(Stroke(ids.NOTICE, children=[]))
        title = f"{run.view.place.name} · {shell.site_name(dataset)}"
        painting = {"title": title, "strokes": strokes, "once": once}
        values = [_if_new(controls.value(run.view, c["id"]), c.get("value")) for c in shown]
        # A click is cleared so that a second one on the same place counts.
        cleared = [_if_new(None, click) for click in clicks]
        return address, values, cleared, painting, _if_new(query, last_shown)

    app.callback(
        Output(ids.PAGE, "children"), Output(ids.PAGE_PATH, "data"), Input(ids.ADDRESS, "pathname")
    )(lay_out)
    app.callback(
        Output(ids.ADDRESS, "search"),
        Output(all_controls, "value"),
        Output(all_pickers, "clickData"),
        Output(ids.PAINTING, "data"),
        Output(ids.LAST_SHOWN, "data"),
        Input(ids.PAGE_PATH, "data"),
        Input(ids.ADDRESS, "search"),
        Input(all_controls, "value"),
        Input(all_pickers, "clickData"),
        Input(ids.ACTION, "data"),
        State(ids.form_field(ALL), "value"),
        State(ids.LAST_SHOWN, "data"),
    )(respond)
    app.clientside_callback(ClientsideFunction("massproj", "paint"), Input(ids.PAINTING, "data"))
