"""The toggles, and the links that undo and reset."""

from dash import dcc, html

from layouts import ids
from layouts.components.fields import field
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.presets import presets


def toggles(dataset: Dataset, *, of_housing: bool = False) -> html.Div:
    """`of_housing` keeps the groups in which some preset sets a housing option."""
    offered = presets(dataset).values()
    groups = {preset.group for preset in offered if preset.housing or not of_housing}
    shown = [preset for preset in offered if preset.group in groups]
    boxes = dcc.Checklist(
        id=ids.control(ids.PRESETS, "presets"),
        options=[{"value": preset.name, "label": preset.title} for preset in shown],
        className="toggles",
    )
    meanings = [html.Li([html.B(f"{p.title}. "), f"{p.sentence} {p.source}"]) for p in shown]
    why = html.Details([html.Summary("What these mean"), html.Ul(meanings)], className="meanings")
    return field(
        "Ready-made changes, across the state", boxes, why, name="toggles", hidden=not shown
    )


UNDO, RESET = "undo", "reset"


def undo_button() -> html.Button:
    return html.Button("Undo", id=UNDO, type="button", className="button quiet")


def reset_button() -> html.Button:
    return html.Button("Reset all", id=RESET, type="button", className="button quiet")
