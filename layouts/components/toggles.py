"""The presets, as buttons that stay pressed."""

from itertools import groupby
from typing import Any

from dash import html

from layouts.components.buttons import action_button
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.presets import Preset, presets


def toggle_id(preset: Preset) -> str:
    return f"toggle-{preset.name}"


def _toggle(preset: Preset, **props: Any) -> html.Button:
    return action_button(
        preset.title,
        "toggle_preset",
        preset.name,
        id=toggle_id(preset),
        className="toggle",
        **props,
    )


def compact(dataset: Dataset) -> html.Div:
    label: dict[str, Any] = {"aria-label": "Ready-made changes across the state"}
    buttons = [_toggle(preset, title=preset.sentence) for preset in presets(dataset).values()]
    return html.Div(buttons, className="toggles", role="group", **label)


def _explained(preset: Preset) -> html.Div:
    why = [html.Summary("Why this size?"), html.P(preset.source)]
    return html.Div([_toggle(preset), html.P(preset.sentence), html.Details(why)])


def explained(dataset: Dataset, *, of_housing: bool = False) -> list[html.Div]:
    """`of_housing` keeps the groups in which some preset sets a housing option."""
    groups = {p.group for p in presets(dataset).values() if p.housing or not of_housing}
    return [
        html.Div([html.H3(group), html.Div([*map(_explained, members)])], className="toggle-group")
        for group, members in groupby(presets(dataset).values(), lambda preset: preset.group)
        if group in groups
    ]
