"""The Schools page: a district's enrollment by grade, and the seats that it needs."""

from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import fields, forms
from layouts.components.answer import Answer
from layouts.components.card import Card, aria, download_button
from layouts.components.fields import reset_button, undo_button
from layouts.view import MAP_GRADES, View
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.tables.schools import BASE_PERIODS
from projection_engine.scenarios.schools import IMPORTED
from projection_engine.schools.enrollment import NO_ENROLLMENT, has_enrollment

ANSWER = Answer("schools")
COVERAGE, SOURCE = "schools-coverage", "schools-source"
CHOOSER, CARDS = "schools-chooser", "schools-cards"
DISTRICT = ids.control(ids.SCHOOLS, "district")

SPAN_FORM, SPAN_LIST, SPAN_PROBLEM = "span-form", "span-list", "span-problem"
SPAN_GRADES, SPAN_SEATS, SET_SPAN = "span-grades", "span-seats", "span-set"
RATIO_FORM, RATIO_PROBLEM = "ratio-form", "ratio-problem"
RATIO_GRADE, RATIO, SET_RATIO = "ratio-grade", "ratio-value", "ratio-set"
SHARE, SET_SHARE = "public-share", "public-share-set"
SHARE_NOTE, SHARE_PROBLEM = "public-share-note", "public-share-problem"

PERIOD_LABELS = {**BASE_PERIODS, IMPORTED: "Your imported history"}

TREND = Card(
    "enrollment-trend",
    "Enrollment, counted and projected",
    "Each fall’s classes move up a grade at the district’s own ratios, and kindergarten comes from "
    "births five years before. The range held 80% of past forecasts for districts of this size. "
    "Past ten years it is extended, and untested. A count is left out if a district had other "
    "grades or members then. Pre-kindergarten (PK) is not in the total.",
)
KINDERGARTEN = Card(
    "births-and-kindergarten",
    "Births and kindergarten, in an average year",
    "Each period’s kindergarten classes, beside the births in the district’s area five years "
    "before. Kindergarten is larger where young families move in, and smaller where they leave or "
    "choose other schools. A past period is left out if a district had other grades or members "
    "then.",
)
GRADES = Card(
    "enrollment-by-grade",
    "Pupils by grade",
    "The table holds whole pupils, so that it adds up. A single grade is much less certain than "
    "the total, above all one whose children are not yet born.",
)
SPANS = Card(
    "grade-spans",
    "Grade spans and seats",
    "Enter the grades of a school or group of schools, and its seats if you know them. To change "
    "the seats, enter the same grades again. A span is full when it has no empty seat. Empty seats "
    "below zero are pupils without one.",
)
RATIOS = Card(
    "grade-ratios",
    "Ratios from grade to grade",
    "A grade’s pupils over those in the grade below a year before. For PK and K, it is over the "
    "births. Above 1, a class gains pupils. A small district’s ratios are drawn toward those of "
    "all districts, and ratios fade toward what the area’s projected children imply. A ratio that "
    "you set holds in every year. The base period applies to every district.",
)
MAP = Card(
    "enrollment-map",
    "Change by district",
    "Each place has the color of the district that teaches its kindergarten, or its grade 12. The "
    "change is that of the whole district. Gray places have none. Click a place to choose it, or "
    "by keyboard use Find a place.",
    picks_place=True,
)
PAST = Card(
    "past-enrollment-forecasts",
    "How past forecasts would have fared",
    "The same model, run from earlier falls with only what was known then, against the latest "
    "count. An error above zero is a forecast that was too high. A district is not tested from a "
    "fall in which it had other grades or members.",
)


def remove_span_id(label: Any) -> ids.PatternId:
    """Return the id of the button that removes a span of grades."""
    return {"remove-span": label}


def span_button(label: str) -> html.Button:
    return forms.button(f"Remove {label}", remove_span_id(label), "quiet")


def _problem(name: str) -> html.P:
    return html.P(id=name, className="school-problem", role="alert")


def _top(dataset: Dataset) -> html.Div:
    """Return the answer, and the choice of district and fall."""
    falls = {str(fall): str(fall) for fall in View.default(dataset).falls[1:]}
    chooser = dcc.RadioItems(id=DISTRICT, options=[], className="segments")
    question = [
        fields.field("District", chooser, name="district", id=CHOOSER, hidden=True),
        fields.dropdown("fall", "Fall", fields.options(falls), kind=ids.SCHOOLS),
        html.Div([undo_button(), reset_button()], className="school-undo"),
    ]
    return html.Div(
        [ANSWER.layout(), html.P(id=COVERAGE), html.Div(question, className="question")]
    )


def _span_form() -> html.Div:
    boxes = forms.row(
        forms.text_field(SPAN_GRADES, "Grades", "K-5"),
        forms.text_field(SPAN_SEATS, "Seats (optional)"),
        forms.button("Set span", SET_SPAN),
        html.Div(id=SPAN_LIST, role="group", **aria(label="Remove a span")),
    )
    return html.Div([boxes, _problem(SPAN_PROBLEM)], id=SPAN_FORM)


def _ratio_forms(dataset: Dataset) -> list[html.Div]:
    """Return the controls for the base period, own ratios and the public-school share."""
    has_history = "imported_enrollment" in dataset.grids
    periods = fields.options(PERIOD_LABELS if has_history else BASE_PERIODS)
    own = forms.row(
        forms.text_field(RATIO_GRADE, "Grade", "9"),
        forms.text_field(RATIO, "Your ratio", "Empty to clear"),
        forms.button("Set ratio", SET_RATIO),
    )
    share = forms.row(
        forms.text_field(SHARE, "Public-school share, %", "Empty to clear"),
        forms.button("Set share", SET_SHARE),
    )
    return [
        forms.row(fields.dropdown("base_period", "Base period", periods, kind=ids.SCHOOLS)),
        html.Div([own, _problem(RATIO_PROBLEM)], id=RATIO_FORM),
        html.Div([share, _problem(SHARE_PROBLEM), html.P(id=SHARE_NOTE, className="note")]),
    ]


def layout(dataset: Dataset) -> html.Div:
    """Return the Schools page, as it is before its callbacks fill it in."""
    if not has_enrollment(dataset):
        return html.Div([html.H1("Schools"), html.P(NO_ENROLLMENT)], className="schools")
    every_district = download_button("CSV of every district", "long/towns/enrollment.csv")
    cards = [
        TREND.chart(),
        KINDERGARTEN.chart(),
        GRADES.table(files=[every_district]),
        SPANS.table(_span_form()),
        RATIOS.table(*_ratio_forms(dataset)),
        MAP.chart(
            fields.segments("grade", "Show the district that teaches", MAP_GRADES),
            missing=MAP.missing_data(dataset),
        ),
        PAST.table(),
    ]
    return html.Div(
        [
            _top(dataset),
            html.Div(cards, id=CARDS, className="cards"),
            html.P(id=SOURCE, className="note"),
        ],
        className="schools",
    )
