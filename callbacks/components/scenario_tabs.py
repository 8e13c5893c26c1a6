"""Open, name, copy, switch and close scenarios."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import chain, count
from typing import Any

from dash import ALL, Input, Output, State, ctx

from callbacks.page import VIEW_INPUTS, VIEW_STATE, Content, Site, new_link, require_click
from layouts.components import scenario_tabs as tabs
from layouts.view import MAX_SCENARIOS, View
from layouts.words.wording import scenario_name
from projection_engine import InputError, Scenario
from projection_engine.scenarios.change import MAX_NAME_LENGTH


def _unused(choices: Iterable[str], taken: Collection[str]) -> str:
    return next(choice for choice in choices if choice not in taken)


def _numbered(name: str) -> Iterable[str]:
    """Yield a name, and then that name followed by 2, 3 and so on."""
    return chain([name], (f"{name[: MAX_NAME_LENGTH - 2]} {number}" for number in count(2)))


def names(view: View, taken: Collection[str] = ()) -> list[str]:
    """Return the open scenarios' names. A link may hold one name twice, so a repeat is numbered."""
    found: list[str] = []
    for slot, scenario in enumerate(view.scenarios):
        found.append(_unused(_numbered(scenario_name(scenario, slot)), [*taken, *found]))
    return found


def _with_name(scenario: Scenario, slot: int, name: str) -> Scenario:
    """Return the scenario with that name, unless its position gives it that name anyway."""
    return scenario if scenario_name(scenario, slot) == name else scenario.but(name=name)


def open_scenario(view: View, scenario: Scenario) -> View:
    """Open one more scenario, under a name that no other has."""
    slot = len(view.scenarios)
    view.with_scenarios([*view.scenarios, scenario], slot)  # refuses one too many
    letters = (scenario_name(Scenario(), at) for at in (slot, *range(MAX_SCENARIOS)))
    name = _unused(_numbered(scenario.name) if scenario.name else letters, names(view))
    return view.with_scenarios([*view.scenarios, _with_name(scenario, slot, name)], slot)


def new_scenario(view: View) -> View:
    """Open an empty scenario with the shown one's method."""
    return open_scenario(view, Scenario(method=view.scenario.method))


def copy_scenario(view: View) -> View:
    """Open a copy of the shown scenario."""
    name = view.scenario.name and f"Copy of {view.scenario.name}"[:MAX_NAME_LENGTH]
    return open_scenario(view, view.scenario.but(name=name))


def rename_scenario(view: View, typed: str | None) -> View:
    """Rename the shown scenario. Raise InputError if another has that name."""
    scenario = view.scenario.but(name=(typed or "").strip())
    name = scenario_name(scenario, view.slot)
    others = [other.casefold() for at, other in enumerate(names(view)) if at != view.slot]
    if name.casefold() in others:
        raise InputError(f'Another open scenario is called "{name}". Choose a different name.')
    return replace(view, scenario=scenario)


def close_scenario(view: View) -> View:
    """Close the shown scenario. The others keep their names, though they move up."""
    if not view.others:
        raise InputError("This is the only open scenario, so it stays open.")
    kept = [name for at, name in enumerate(names(view)) if at != view.slot]
    others = [_with_name(other, at, kept[at]) for at, other in enumerate(view.others)]
    return view.with_scenarios(others, max(view.slot - 1, 0))


def show_scenario(view: View, slot: int) -> View:
    """Show the open scenario at a position."""
    if slot not in range(len(view.scenarios)):
        raise InputError("That scenario is no longer open.")
    return view.with_scenarios(view.scenarios, slot)


OUTPUTS = {
    "tabs": [
        {part: Output(tabs.tab_id(slot), part) for part in ("children", "hidden", "aria-pressed")}
        for slot in range(MAX_SCENARIOS)
    ],
    "name": Output(tabs.NAME, "value"),
    "placeholder": Output(tabs.NAME, "placeholder"),
    "is_alone": Output(tabs.CLOSE, "aria-disabled"),
}


def content(view: View) -> Content:
    """Return the state of the tabs and of the box that renames a scenario."""
    labels = [*names(view), *[""] * MAX_SCENARIOS][:MAX_SCENARIOS]
    return {
        "tabs": [
            {"children": name, "hidden": not name, "aria-pressed": str(slot == view.slot).lower()}
            for slot, name in enumerate(labels)
        ],
        "name": view.scenario.name,
        "placeholder": labels[view.slot],
        "is_alone": str(not view.others).lower(),
    }


def register(site: Site) -> None:
    """Add the callbacks of the tabs and their menu."""
    app, edits = (
        site.app,
        {tabs.NEW: new_scenario, tabs.COPY: copy_scenario, tabs.CLOSE: close_scenario},
    )

    @app.callback(output=OUTPUTS, inputs=VIEW_INPUTS)
    def render(query: str | None, uploads: str | None) -> Content:
        return content(site.view(query, uploads))

    @app.callback(
        new_link(), Input(tabs.tab_id(ALL), "n_clicks"), *VIEW_STATE, prevent_initial_call=True
    )
    def show(_: Any, query: str | None, uploads: str | None) -> str:
        require_click()
        return site.link(show_scenario(site.view(query, uploads), ctx.triggered_id["scenario-tab"]))

    @app.callback(
        output=new_link(),
        inputs=[[Input(button, "n_clicks") for button in edits], *VIEW_STATE],
        prevent_initial_call=True,
    )
    def open_or_close(_: Any, query: str | None, uploads: str | None) -> str:
        require_click()
        return site.link(edits[ctx.triggered_id](site.view(query, uploads)))

    @app.callback(
        new_link(),
        Input(tabs.RENAME, "n_clicks"),
        Input(tabs.NAME, "n_submit"),
        State(tabs.NAME, "value"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def rename(
        _click: int, _enter: int, typed: str | None, query: str | None, uploads: str | None
    ) -> str:
        require_click()
        return site.link(rename_scenario(site.view(query, uploads), typed))
