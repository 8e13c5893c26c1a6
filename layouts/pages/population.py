"""The front page: a place's answer, with the map, charts, assumptions and tables around it."""

from dataclasses import replace
from typing import Any

from dash import dcc, html

from layouts import links
from layouts.components import assumptions, census_fetch, forms
from layouts.components.answer import Answer
from layouts.components.card import Card, download_button
from layouts.components.fields import (
    ages_field,
    dropdown,
    level_field,
    options,
    play_button,
    segments,
    year_field,
    zoom_field,
)
from layouts.view import View, map_measures, tables_of
from layouts.words import caveats
from projection_engine.dataset.default_rates import VITAL
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.scenario import DEFAULT_METHOD

ADD_SERIES, REMOVE_SERIES = "add-series", "remove-series"
SERIES_NAME, SERIES_TOTALS = "series-name", "series-totals"
SERIES_GAP, SERIES_GAP_TEXT, SERIES_PROBLEM = "series-gap", "series-gap-text", "series-problem"

ANSWER = Answer("population")
WITHIN = "within"
FACTS = "facts"
CHECKSUMS, LOWER_CHECKSUMS = "population-sent", "population-lower-sent"
ALL_TOWNS = "towns/table.csv"  # the chosen table, for every town
TREND_NOTE = "Counts are the census’s. The projection knows nothing of zoning or planned projects."
YEARLY_HEADINGS = {
    "elementary_age": "Ages 5 to 10",
    "middle_school_age": "Ages 11 to 13",
    "high_school_age": "Ages 14 to 17",
    "baseline_population": "Baseline",
    "other_population": "Other projection",
    "other_less_ours": "Other less ours",
}

MAP = Card(
    "map",
    "Map",
    "Click a place to choose it, or by keyboard use Find a place. The color scale fits the "
    "scenario and is the same in every year, and the most extreme places share its end colors. "
    "Gray places lie outside the areas shown, or have no figure. Population and its change follow "
    "the chosen ages.",
    picks_place=True,
)
TREND = Card(
    "trend",
    "Population over time",
    "The projection ages each group of residents, adds births, takes away deaths and moves "
    "people in and out: the cohort-component method. The axis starts at zero.",
)
GAP_MAP = Card(
    "import-gap",
    "Your import against ours",
    "The imported projection less the one on this page, as a percent of ours. The map takes the "
    "import’s nearest year to the chosen one. Gray places have no imported figure. A gap shows "
    "that the two differ, and not which is right.",
    picks_place=True,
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
    "Tables hold whole people, so that ages, places and components add up. That does not mean "
    "they are exact. The CSV has the same rows and numbers.",
)


def _series_form() -> list[Any]:
    """Return the form that puts another projection on the trend chart."""
    remove = html.Button("Remove it", id=REMOVE_SERIES, type="button", className="button quiet")
    fields = [
        html.Summary("Compare with another projection"),
        forms.labeled("Its name", dcc.Input(id=SERIES_NAME, autoComplete="off")),
        forms.labeled(
            "Its years and totals for this place, in two columns or two rows",
            dcc.Textarea(id=SERIES_TOTALS, rows=4),
        ),
        html.P(id=SERIES_PROBLEM, className="warning", role="status"),
        html.Button("Show on the chart", id=ADD_SERIES, type="button", className="button"),
    ]
    return [
        html.P([html.Span(id=SERIES_GAP_TEXT, role="status"), remove], id=SERIES_GAP, hidden=True),
        html.Details(fields, className="pasting"),
    ]


def layout(dataset: Dataset) -> html.Div:
    """Return the front page, as it is before its callbacks fill it in."""
    known, ranges = caveats.what_is_known(dataset), caveats.about_ranges(dataset)
    all_towns = f"{len(dataset.launch):,} {dataset.places.words.towns}"
    question = [ages_field(dataset), year_field(dataset), html.P(id=WITHIN, className="within")]
    cards = [
        MAP.chart(
            dropdown("measure", "Color by", options(map_measures(dataset))),
            level_field(dataset),
            zoom_field(dataset),
            play_button(),
            more_help=" ".join(caveats.limits(dataset, DEFAULT_METHOD, has_map=True)),
            missing=MAP.missing_data(dataset),
            below=[census_fetch.map_slot()],
        ),
        PYRAMID.chart(),
        html.Dl(id=FACTS, className="facts"),
        TREND.chart(more_help=f"{known} {ranges}", below=_series_form()),
        COMPONENTS.chart(
            more_help=caveats.about_components(dataset), missing=COMPONENTS.missing_data(dataset)
        ),
        *([GAP_MAP.chart(missing=GAP_MAP.missing_data(dataset))] if dataset.comparison else []),
        TABLE.table(
            segments("table", "Table", tables_of(dataset)),
            more_help=f"{known} {caveats.about_components(dataset)}",
            files=[download_button(f"CSV of all {all_towns}", ALL_TOWNS)],
        ),
    ]
    return html.Div(
        [
            html.Div([ANSWER.layout(), html.Div(question, className="question")], className="top"),
            assumptions.panel(dataset),
            html.Div(cards, className="cards"),
            dcc.Store(id=CHECKSUMS),
            dcc.Store(id=LOWER_CHECKSUMS),
        ],
        className="population",
    )


def larger_places(view: View) -> list[Any]:
    """Return links to the county and the state that hold the chosen place."""
    return [
        dcc.Link(place.name, href=links.query(replace(view, place=place)), scrollToTop=False)
        for place in view.larger_places
    ]
