"""The loop behind every page: address and controls in, new address and painting out.

It is one callback, so that a move of any control costs one request.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, html, no_update

from callbacks import controls
from callbacks.page import Outcome, Page, Press, Run
from layouts import ids, links, shell
from layouts.painting import Stroke
from projection_engine import InputError, Scenario
from projection_engine.dataset.model import Dataset


def _open(search: str, dataset: Dataset) -> tuple[Run, list[str]]:
    view, problems = links.read(search, dataset)
    try:
        return Run.of(view), problems
    except InputError as error:
        return Run.of(replace(view, scenario=Scenario(areas=view.scenario.areas))), [
            *problems,
            str(error),
        ]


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


def register(app: Dash, dataset: Dataset, pages: Sequence[Page]) -> None:
    by_path = {page.path: page for page in pages}
    actions = {name: action for page in pages for name, action in page.actions.items()}
    all_controls = ids.control(ALL, ALL)
    all_pickers = ids.place_picker(ALL)

    def lay_out(pathname: str) -> tuple[Any, str]:
        path = app.strip_relative_path(pathname) or ""
        if path not in by_path:
            return shell.not_found(app.get_relative_path("/")), path
        # Its own id remounts the page whole, so a part that two pages share is painted afresh.
        return html.Div(by_path[path].layout(dataset), id=f"{ids.PAGE}/{path}"), path

    def act(run: Run, pressed: Mapping[str, Any]) -> Outcome:
        if pressed["name"] not in actions:
            raise InputError("This page is out of date. Reload it and try again.")
        fields = {field["id"]["field"]: field.get("value") for field in ctx.states_list[0]}
        return actions[pressed["name"]](run, Press(pressed["argument"], fields))

    def respond(
        path: str, search: str | None, _: Any, clicks: list[Any], pressed: Any, *_fields: Any
    ) -> tuple[Any, ...]:
        run, problems = _open(search or "", dataset)
        notice = shell.notice(problems)
        shown = ctx.inputs_list[2]
        triggers = list(ctx.triggered_prop_ids.values())
        address: Any = no_update
        once: Sequence[Stroke] = ()
        if triggers and ids.ADDRESS not in triggers and ids.PAGE_PATH not in triggers:
            try:
                outcome = (
                    act(run, pressed)
                    if ids.ACTION in triggers
                    else Outcome(controls.apply(run.view, shown, clicks))
                )
                run, once = Run.of(outcome.view), outcome.strokes
                address, notice = links.query(run.view), []
            except InputError as error:
                notice = shell.refusal(str(error))

        strokes = [
            Stroke(ids.NOTICE, children=notice),
            *_navigation(app, pages, path, links.query(run.view)),
            *(by_path[path].paint(run) if path in by_path else ()),
        ]
        title = f"{run.view.place.name} · {shell.site_name(dataset)}"
        painting = {"title": title, "strokes": strokes, "once": once}
        values = [_if_new(controls.value(run.view, c["id"]), c.get("value")) for c in shown]
        # A click is cleared so that a second one on the same place counts.
        return address, values, [_if_new(None, click) for click in clicks], painting

    app.callback(
        Output(ids.PAGE, "children"), Output(ids.PAGE_PATH, "data"), Input(ids.ADDRESS, "pathname")
    )(lay_out)
    app.callback(
        Output(ids.ADDRESS, "search"),
        Output(all_controls, "value"),
        Output(all_pickers, "clickData"),
        Output(ids.PAINTING, "data"),
        Input(ids.PAGE_PATH, "data"),
        Input(ids.ADDRESS, "search"),
        Input(all_controls, "value"),
        Input(all_pickers, "clickData"),
        Input(ids.ACTION, "data"),
        State(ids.form_field(ALL), "value"),
    )(respond)
    app.clientside_callback(ClientsideFunction("massproj", "paint"), Input(ids.PAINTING, "data"))
