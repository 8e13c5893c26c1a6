"""Labeled controls: menus, sliders, toggles and buttons.

They start empty, and get their values from the address.
"""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components.card import help_text
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY
from projection_engine.methods import offered
from projection_engine.scenarios.presets import presets

PLAY, PLAY_TIMER = "play", "play-timer"

USUAL_BANDS = {
    "Everyone": EVERYONE,
    "Young children": AgeBand(0, 4),
    "School age": AgeBand(5, 17),
    "Elementary school": AgeBand(5, 10),
    "Middle school": AgeBand(11, 13),
    "High school": AgeBand(14, 17),
    "Young adults": AgeBand(18, 34),
    "Working age": AgeBand(20, 64),
    "Older adults": AgeBand(65),
    "The oldest": AgeBand(85),
}

UNDO, RESET = "undo", "reset"


def field(label: str, *children: Any, name: str, **props: Any) -> html.Div:
    """Return a labeled control. assets/shell.js makes the label its accessible name."""
    return html.Div(
        [html.Span(label, className="field-label"), *children],
        className=f"field field-{name}",
        **props,
    )


def options(choices: Mapping[str, str]) -> list[Any]:
    """Return Dash options from labels by value."""
    return [{"value": value, "label": label} for value, label in choices.items()]


def dropdown(
    name: str,
    label: str,
    choices: list[Any],
    *,
    searchable: bool = False,
    kind: str = ids.PARAMETER,
    placeholder: str = "",
) -> html.Div:
    """Return a labeled menu that is kept in step with the address."""
    control = dcc.Dropdown(
        id=ids.control(kind, name),
        options=choices,
        clearable=False,
        searchable=searchable,
        placeholder=placeholder,
        maxHeight=340,
    )
    return field(label, control, name=name)


def segments(parameter: str, label: str, choices: Mapping[str, str], **props: Any) -> html.Div:
    """Return a labeled row of radio buttons for one of the link's parameters."""
    control = dcc.RadioItems(
        id=ids.control(ids.PARAMETER, parameter), options=options(choices), className="segments"
    )
    return field(label, control, name=parameter, **props)


def level_field(dataset: Dataset) -> html.Div:
    """Return the menu of the kinds of place that a map can show."""
    levels = {
        level.id: level.plural[0].upper() + level.plural[1:]
        for level in dataset.places.levels.values()
        if level.id in dataset.outlines
    }
    return dropdown("level", "Show", options(levels))


def zoom_field(dataset: Dataset) -> html.Div:
    """Return the menu that frames a map on the state or a county."""
    places = (dataset.places.state, *dataset.places.at_level(COUNTY))
    return dropdown("zoom", "Zoom to", options({place.id: place.name for place in places}))


def year_field(dataset: Dataset) -> html.Div:
    years = {str(year): str(year) for year in range(dataset.years[0], dataset.years[-1] + 1)}
    return dropdown("year", "Year", options(years))


def method_field(dataset: Dataset) -> html.Div:
    labels = {name: method.label for name, method in offered(dataset).items()}
    return dropdown("method", "Method", options(labels), kind=ids.METHOD)


def play_button() -> html.Button:
    return html.Button("Play", id=PLAY, type="button", className="button play")


def ages_field(dataset: Dataset) -> html.Div:
    """Return a list of the usual age bands, and a box in which to type any other."""
    usual = {
        band.text: name if band == EVERYONE else f"{name} ({band.label})"
        for name, band in USUAL_BANDS.items()
        if max(band.low, (band.high or 0) + 1) <= dataset.ages.open_age
    }
    menu = dropdown("who", "Who", options(usual), kind=ids.USUAL_AGES, placeholder="Other ages")
    typed = dcc.Input(
        id=ids.control(ids.PARAMETER, "ages"), debounce=True, autoComplete="off", placeholder="5-17"
    )
    label = html.Span("Or type ages", className="field-label")
    return html.Div(
        [menu, html.Label([label, typed], className="field-ages")], className="field-pair"
    )


def row_id(name: str) -> str:
    """Return the id of the field that holds an assumption's control."""
    return f"assumption-{name}"


def readout_id(name: str) -> str:
    """Return the id of the line that gives an assumption's value."""
    return f"assumption-{name}-readout"


def setting(name: str, label: str, explanation: str, control: Any, **props: Any) -> html.Div:
    """Return an assumption's control, with its label, help and readout."""
    line = html.Div(id=readout_id(name), className="readout")
    parts = (help_text(explanation, label), line, control)
    return field(label, *parts, name="slider", id=row_id(name), **props)


def slider(
    control: dict[str, Any],
    label: str,
    explanation: str,
    *,
    limits: tuple[float, float],
    step: float,
    baseline: float,
    reverse: bool = False,
    tooltip: Any = None,
) -> html.Div:
    """Return an assumption's slider, with a tick at `baseline`."""
    low, high = limits
    tick = (baseline - low) / (high - low)
    return setting(
        control["name"],
        label,
        explanation,
        dcc.Slider(
            id=control,
            min=low,
            max=high,
            step=step,
            marks=None,
            reverse=reverse,
            tooltip={"placement": "top", **(tooltip or {})},
            included=False,
            allow_direct_input=False,
        ),
        style={"--baseline-at": str(1 - tick if reverse else tick)},
    )


def readout(baseline: str, chosen: str, unit: str) -> list[Any]:
    """Return the line that gives an assumption's baseline, and its chosen value if different."""
    if chosen == baseline:
        return ["baseline ", html.B(baseline), f" {unit}"]
    return [f"baseline {baseline} → ", html.B(chosen, className="chosen"), f" {unit}"]


def toggles(dataset: Dataset, *, of_housing: bool = False) -> html.Div:
    """Return a check box for each preset, and what the presets mean.

    `of_housing` keeps the groups in which some preset sets a housing option.
    """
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
    label = f"Ready-made changes, across the {dataset.places.words.state}"
    return field(label, boxes, why, name="toggles", hidden=not shown)


def undo_button() -> html.Button:
    return html.Button("Undo", id=UNDO, type="button", className="button quiet")


def reset_button() -> html.Button:
    return html.Button("Reset all", id=RESET, type="button", className="button quiet")
