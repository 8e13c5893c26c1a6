"""The front page: a place's answer, with the map, charts, assumptions and tables around it."""

from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import answer, assumptions, pasting
from layouts.components.card import Card
from layouts.components.fields import (
    ages_field,
    dropdown,
    level_field,
    options,
    segments,
    year_field,
)
from layouts.components.grid import grid
from layouts.view import map_measures, tables_of
from layouts.words import caveats
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.stand_ins import VITAL

DIFFERENCE = "difference"
WITHIN = "within"
FACTS = "facts"
TABLE_WARNING = "table-warning"
GRID = "table-grid"
ALL_TOWNS = "all-towns-download"
YEARLY_HEADINGS = {
    "elementary_age": "Ages 5 to 10",
    "middle_school_age": "Ages 11 to 13",
    "high_school_age": "Ages 14 to 17",
    "baseline_population": "Baseline",
    "other_population": "Pasted",
    "other_less_ours": "Pasted less ours",
}

MAP = Card(
    "map",
    "Map",
    "Click a place to choose it, or by keyboard use Find a place. The color scale is the same in "
    "every year, and the most extreme places share its end colors. Gray towns lie outside the "
    "areas shown, or have no figure. Population and its change follow the chosen ages.",
    picks_place=ids.place_picker("map"),
)
TREND = Card(
    "trend",
    "Population over time",
    "The projection ages each group of residents, adds births, takes away deaths and moves "
    "people in and out: the cohort-component method. The axis starts at zero.",
)
PYRAMID = Card(
    "pyramid",
    "Age and sex",
    "A population pyramid. Bars are the chosen year, and the outline is the starting year. "
    "A bar that passes the outline is an age group that grows. Pale bars lie outside the "
    "chosen ages.",
)
COMPONENTS = Card(
    "components",
    "Why the population changes",
    "The components of change. Bars above zero add people and bars below take them away. "
    "Each kind of move is net: arrivals less departures.",
    needs=VITAL,
)
TABLE = Card(
    "table",
    "Table",
    "Tables hold whole people, so that ages, towns and components add up. That does not mean "
    "they are known to the person. The CSV has the same rows and numbers.",
)


def layout(dataset: Dataset) -> html.Div:
    top = html.Div(
        [
            html.P(id=WITHIN, className="within"),
            answer.headline(),
            html.P(id=DIFFERENCE, className="difference"),
            html.Div([ages_field(dataset), year_field(dataset, play=True)], className="question"),
            html.Dl(id=FACTS, className="facts"),
            *answer.cautions(),
        ],
        className="answer",
    )
    overview = [
        MAP.advice(dataset)
        or MAP.chart(
            level_field(dataset),
            dropdown("measure", "Color by", options(map_measures(dataset))),
            html.Span("Click a place to choose it.", className="note hint"),
            note=f"The end colors include values beyond them. {caveats.about_map(dataset)}",
        ),
        TREND.chart(
            note=f"{caveats.what_is_known(dataset)} {caveats.about_ranges(dataset)}",
            below=pasting.form(),
        ),
    ]
    detail = [
        PYRAMID.chart(note=caveats.about_launch_ages(dataset)),
        COMPONENTS.advice(dataset) or COMPONENTS.chart(note=caveats.about_components(dataset)),
        TABLE.frame(
            html.Div(
                [
                    segments("table", "Table", tables_of(dataset)),
                    html.A(id=ALL_TOWNS, className="download"),
                ],
                className="card-controls",
            ),
            html.P(id=TABLE_WARNING, className="warning"),
            grid(GRID),
            note=f"{caveats.what_is_known(dataset)} {caveats.about_components(dataset)}",
        ),
    ]
    return html.Div(
        [
            top,
            html.Div(overview, className="cards overview"),
            assumptions.panel(dataset),
            html.Div(detail, className="cards detail"),
        ],
        className="explore",
    )


def within(links: dict[str, str]) -> list[Any]:
    return [dcc.Link(name, href=href, scrollToTop=False) for name, href in links.items()]
