"""Labelled controls. They start empty, and get their values from the address."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from layouts import ids


def field(label: str, *children: Any, name: str, **props: Any) -> html.Div:
    """assets/labels.js gives the control inside the label's text as its accessible name."""
    return html.Div(
        [html.Span(label, className="field-label"), *children],
        className=f"field field-{name}",
        **props,
    )


def options(choices: Mapping[str, str]) -> list[Any]:
    return [{"value": value, "label": label} for value, label in choices.items()]


def dropdown(
    name: str,
    label: str,
    choices: list[Any],
    *,
    searchable: bool = False,
    kind: str = ids.PARAMETER,
) -> html.Div:
    control = dcc.Dropdown(
        id=ids.control(kind, name),
        options=choices,
        clearable=False,
        searchable=searchable,
        placeholder="",
        maxHeight=340,
    )
    return field(label, control, name=name)


def segments(parameter: str, label: str, choices: Mapping[str, str], **props: Any) -> html.Div:
    control = dcc.RadioItems(
        id=ids.control(ids.PARAMETER, parameter), options=options(choices), className="segments"
    )
    return field(label, control, name=parameter, **props)
