"""Labeled controls. They start empty, and get their values from the address."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from layouts import ids
from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.dataset.model import Dataset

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
    value: str | None = None,
) -> html.Div:
    control = dcc.Dropdown(
        id=ids.control(kind, name),
        options=choices,
        value=value,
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


def level_field(dataset: Dataset) -> html.Div:
    """The kinds of place that a map can show."""
    levels = {
        level.id: level.plural[0].upper() + level.plural[1:]
        for level in dataset.places.levels.values()
        if level.id in dataset.outlines
    }
    return dropdown("level", "Show", options(levels))


def year_field(dataset: Dataset, *, play: bool = False) -> html.Div:
    """Any single year. assets/ages_and_years.js runs the play button."""
    first, last = dataset.years[0], dataset.years[-1]
    years = {str(year): str(year) for year in range(first, last + 1)}
    parts: list[Any] = [dropdown("year", "Year", options(years))]
    if play:
        span: dict[str, Any] = {"data-first": first, "data-last": last}
        parts.append(html.Button("Play", type="button", className="button play", **span))
    return html.Div(parts, className="field-pair years")


def ages_field(dataset: Dataset) -> html.Div:
    """Any age band, typed. assets/ages_and_years.js keeps the list of usual ones in step."""
    usual = [
        html.Option(name if band == EVERYONE else f"{name} ({band.label})", value=band.text)
        for name, band in USUAL_BANDS.items()
        if max(band.low, (band.high or 0) + 1) <= dataset.ages.open_age
    ]
    other = html.Option("Other ages", value="", hidden=True)
    menu = html.Select([*usual, other], className="usual-ages")
    typed = dcc.Input(
        id=ids.control(ids.PARAMETER, "ages"), debounce=True, autoComplete="off", placeholder="5-17"
    )
    return html.Div(
        [
            html.Label([html.Span("Who", className="field-label"), menu], className="field-who"),
            html.Label(
                [html.Span("Or type ages", className="field-label"), typed], className="field-ages"
            ),
        ],
        className="field-pair ages",
    )
