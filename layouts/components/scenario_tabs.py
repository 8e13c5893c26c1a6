"""The open scenarios: which one is shown, and a menu to open, rename and close them."""

from dash import dcc, html

from layouts import ids, palette
from layouts.components.card import aria
from layouts.components.fields import undo_button
from layouts.components.forms import button
from layouts.view import MAX_SCENARIOS
from projection_engine.scenarios.change import MAX_NAME_LENGTH

NAME = "scenario-name"
RENAME, NEW, COPY, CLOSE = "scenario-rename", "scenario-new", "scenario-copy", "scenario-close"


def tab_id(slot: object) -> ids.PatternId:
    return {"scenario-tab": slot}


def tabs() -> html.Div:
    """Return a tab for each open scenario, with Undo and the menu that manages them."""
    buttons = [
        html.Button(
            id=tab_id(slot),
            type="button",
            className="tab",
            style={"--tab-color": palette.SCENARIOS[slot]},
            hidden=True,
        )
        for slot in range(MAX_SCENARIOS)
    ]
    box = dcc.Input(id=NAME, type="text", autoComplete="off", maxLength=MAX_NAME_LENGTH)
    name = html.Label(
        [html.Span("Scenario name", className="field-label"), box], className="text-field"
    )
    menu = [
        button("New scenario", NEW),
        button("Make a copy", COPY),
        button("Close", CLOSE),
        html.Div([name, button("Rename", RENAME)], className="rename"),
    ]
    return html.Div(
        [
            html.Div(buttons, className="tabs", role="group", **aria(label="Open scenarios")),
            undo_button(),
            html.Details([html.Summary("New, copy, rename or close"), html.Div(menu)]),
        ],
        className="scenario-tabs",
    )
