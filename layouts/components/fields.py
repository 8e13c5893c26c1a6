"""Labeled controls. They start empty, and get their values from the address."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from layouts import ids
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY
from projection_engine.methods import offered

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


def field(label: str, *children: Any, name: str, **props: Any) -> html.Div:
    """Return a labeled control. assets/labels.js makes the label its accessible name."""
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
    placeholder: str = "",
) -> html.Div:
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
    control = dcc.RadioItems(
        id=ids.control(ids.PARAMETER, parameter), options=options(choices), className="segments"
    )
    return field(label, control, name=parameter, **props)


def level_field(dataset: Dataset) -> html.Div:
    """The kinds of place that a map can show."""
    levels = {
        level.id: level.plural[0].upper() + level.plural[1:]
        for level in dataset.places.levels.values()
        if level.id in dataset.outlines
    }
    return dropdown("level", "Show", options(levels))


def zoom_field(dataset: Dataset) -> html.Div:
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
