"""The Undo and Reset buttons. A page may hold one of each."""

from dash import html

UNDO, RESET = "undo", "reset"


def undo_button() -> html.Button:
    return html.Button("Undo", id=UNDO, type="button", className="button quiet")


def reset_button() -> html.Button:
    return html.Button("Reset all", id=RESET, type="button", className="button quiet")
