"""The controls that fetch the Census Bureau's data. Only a local server fills them in."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html

from layouts.components.card import page_link
from projection_engine.dataset.model import Dataset
from projection_engine.fetching.api_key import KEY_SIGNUP
from projection_engine.fetching.store import has_official_map

FORM, UNDER_MAP = "census-fetch", "census-under-map"
STARTS, TIMER = "census-starts", "census-timer"
SHOWN, SERVED = "census-shown", "census-served"  # the server's version at page load, and now
BOUNDARIES, COUNTS, USE_BASE, USE_OFFICIAL = "boundaries", "counts", "use-base", "use-official"
_POLL_MS = 700


def action_id(name: Any) -> dict[str, Any]:
    return {"census-action": name}


def key_id(name: Any) -> dict[str, Any]:
    return {"census-key": name}


def progress_id(name: Any) -> dict[str, Any]:
    return {"census-progress": name}


def data_page_slot() -> html.Div:
    """Return the empty box that a local server fills with the form."""
    return html.Div(id=FORM, className="census")


def map_slot() -> html.Div:
    """Return the empty box that a local server fills under the map."""
    return html.Div(id=UNDER_MAP, className="census")


def _button(label: str, action: str) -> html.Button:
    return html.Button(label, id=action_id(action), type="button", className="button")


def _boundaries_row() -> html.Div:
    about = html.Span("One download from the Census Bureau, with no key.", className="note")
    return html.Div(
        [_button("Get the official boundaries", BOUNDARIES), about], className="census-row"
    )


def under_map(dataset: Dataset, has_counts: bool) -> list[Any]:
    """Return the offer to fetch the official boundaries, or else the counts."""
    if not has_official_map(dataset):
        return [_boundaries_row(), html.Div(id=progress_id(UNDER_MAP), role="status")]
    link = page_link("Get the official counts too", "data", UNDER_MAP)
    return (
        [] if has_counts else [html.P(["These are official boundaries. ", link], className="note")]
    )


def form(dataset: Dataset, notes: Sequence[str]) -> list[Any]:
    """Return the Data page's form. `notes` say what the last fetch changed."""
    key = dcc.Input(id=key_id(FORM), type="password", autoComplete="off")
    signup = html.A("free key", href=KEY_SIGNUP, target="_blank", rel="noreferrer")
    changes = [html.Summary("What the fetch changed"), html.Ul([html.Li(note) for note in notes])]
    return [
        html.H2("Get the official figures"),
        html.P(
            [
                "The Census Bureau’s counts of towns’ ages, group quarters and households need a ",
                signup,
                ". It goes only to the Bureau and is never saved. ",
                "What you fetch shows at once, and stays on this computer for next time.",
            ]
        ),
        html.Div(
            [
                html.Label(["Census API key", key], className="census-key"),
                _button("Get the official counts", COUNTS),
            ],
            className="form-row",
        ),
        *([] if has_official_map(dataset) else [_boundaries_row()]),
        html.Div(id=progress_id(FORM), role="status"),
        *([html.Details(changes)] if notes else []),
    ]


def footer(
    in_use: str, problem: str, version: int, *, is_remembered: bool, is_bundled: bool
) -> list[Any]:
    """Name the fetched data in use and offer the way back, or offer to use it again."""
    words: list[Any] = []
    if in_use:
        base = "the bundled data" if is_bundled else "your own dataset"
        words = [f" Using {in_use}. ", _button(f"Go back to {base}", USE_BASE)]
    elif problem:
        words = [html.Strong(f" {problem} "), _button("Dismiss", USE_BASE)]
    elif is_remembered:
        words = [" ", _button("Use the Census Bureau’s data again", USE_OFFICIAL)]
    return [
        html.Span(words, className="census"),
        dcc.Store(id=STARTS),
        dcc.Store(id=SHOWN, data=version),
        dcc.Store(id=SERVED),
        dcc.Interval(id=TIMER, interval=_POLL_MS, disabled=True),
    ]
