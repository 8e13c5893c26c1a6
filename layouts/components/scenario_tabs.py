"""The open scenarios: which one is shown, with its name and the buttons to open and close them."""

from typing import Any

from dash import html

from layouts import ids, palette
from layouts.components.buttons import action_button
from layouts.components.forms import text_field
from layouts.view import MOST_SCENARIOS
from projection_engine.scenarios.limits import LONGEST_NAME

NAME = "scenario-name"
CLOSE = "scenario-close"
UNDO = "scenario-undo"


def tab_id(slot: int) -> str:
    return f"scenario-tab-{slot}"


def undo_button() -> html.Button:
    """assets/undo.js keeps the states painted on it, and sends back the one before."""
    return html.Button("Undo", id=UNDO, type="button", className="button quiet")


def _tab(slot: int) -> html.Button:
    color = {"--tab-color": palette.SCENARIOS[slot]}
    return action_button(
        "", "show_scenario", slot, id=tab_id(slot), className="tab", style=color, hidden=True
    )


def tabs() -> html.Div:
    label: dict[str, Any] = {"aria-label": "Open scenarios"}
    rename = [
        text_field(ids.form_field(NAME), "Scenario name", maxLength=LONGEST_NAME),
        action_button("Rename", "rename_scenario", className="button submit"),
    ]
    buttons = [
        action_button("New scenario", "new_scenario"),
        action_button("Make a copy", "copy_scenario"),
        action_button("Close", "close_scenario", id=CLOSE),
        undo_button(),
    ]
    return html.Div(
        [
            html.Div([*map(_tab, range(MOST_SCENARIOS))], className="tabs", role="group", **label),
            html.Div(rename, className="rename form"),
            html.Div(buttons, className="tab-buttons"),
        ],
        className="scenario-tabs",
    )
