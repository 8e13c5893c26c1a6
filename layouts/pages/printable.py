"""A place's profile on paper: two sheets on its people, then housing, then work and aging."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from dash import html

from layouts.components.card import Card
from layouts.view import has_housing
from layouts.words import caveats
from projection_engine.dataset.model import Dataset

PRINT = "print"
HEADLINE = "printed-headline"
KICKER = "printed-kicker"
DIFFERENCE = "printed-difference"
INTERPOLATED = "printed-interpolated"
WARNING = "printed-warning"
FIGURES = "printed-figures"
AGES = "printed-ages"
COMPONENTS = "printed-components"
ASSUMPTIONS = "printed-assumptions"
CAUTIONS = "printed-cautions"
HOUSING = "printed-housing"
WORK = "printed-work"
SOURCES = tuple(f"printed-source-{sheet}" for sheet in (1, 2, 3, 4))

TREND = Card("printed-trend", "Population", "The past, and then the projection.")
PYRAMID = Card("printed-pyramid", "Age and sex", "The outline is the first year.")


def layout(dataset: Dataset) -> html.Div:
    """Return the printable page, as it is before its callbacks fill it in."""
    first: list[Any] = [
        html.P(id=KICKER, className="kicker"),
        html.H1("Preparing the profile…", id=HEADLINE),
        html.P(id=DIFFERENCE, className="printed-difference"),
        html.P(id=WARNING, className="warning"),
        html.P(id=INTERPOLATED, className="note"),
        html.Div([TREND.chart(), PYRAMID.chart()], className="printed-charts"),
        html.Div(id=FIGURES),
        html.P(
            f"{caveats.about_launch_ages(dataset)} Later ones are projected. School ages are "
            f"interpolated within {dataset.step}-year age groups.",
            className="note",
        ),
    ]
    second: list[Any] = [
        html.Div(id=AGES),
        html.Div(id=COMPONENTS),
        html.H2("Method and assumptions"),
        html.Ul(id=ASSUMPTIONS),
        html.H2("Before you quote a figure"),
        html.Ul(id=CAUTIONS),
    ]
    third, fourth = [html.Div(id=HOUSING)], [html.Div(id=WORK)]
    sheets = [
        html.Article([*body, html.P(id=source, className="note source")], className="sheet")
        for body, source in zip((first, second, third, fourth), SOURCES, strict=True)
    ]
    sheets[2].hidden = not has_housing(dataset)  # type: ignore[attr-defined]
    button = html.Button(
        "Print or save as PDF", id=PRINT, type="button", className="button primary print"
    )
    return html.Div([button, *sheets], className="printable")


def number(count: float) -> str:
    """Format a whole number, with a true minus sign."""
    return f"{count:z,.0f}".replace("-", "−")


def items(lines: Sequence[str]) -> list[html.Li]:
    return [html.Li(line) for line in lines]


def table(title: str, cells: pd.DataFrame) -> list[html.H2 | html.Div]:
    """Return a heading and a table. `cells` is text, with the rows' headings as its index."""
    head = html.Tr([html.Td(), *(html.Th(str(name), scope="col") for name in cells)])
    rows = [
        html.Tr([html.Th(label, scope="row"), *map(html.Td, row)])
        for label, *row in cells.itertuples()
    ]
    body = html.Table([html.Thead(head), html.Tbody(rows)])
    return [html.H2(title), html.Div(body, className="printed-table", tabIndex=0)]
