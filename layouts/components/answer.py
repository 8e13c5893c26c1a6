"""The top of a place's page: the answer in a sentence, and the cautions that go with it."""

from typing import Any

from dash import html

from layouts.painting import Stroke
from layouts.view import View
from layouts.words import caveats
from projection_engine import project
from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.methods import METHODS, offered
from projection_engine.results.cautions import cautions as method_cautions
from projection_engine.results.held_totals import held_to_totals
from projection_engine.scenarios.scenario import DEFAULT_METHOD

HEADLINE = "headline"
METHOD_NOTE = "method-note"
PLACE_NOTE = "place-note"
LIMITS = "limits"


def headline() -> html.H1:
    return html.H1("Running the projection…", id=HEADLINE)


def cautions() -> list[Any]:
    return [
        html.P(id=METHOD_NOTE, className="warning"),
        html.P(id=PLACE_NOTE, className="warning"),
        html.P(id=LIMITS, className="note limits"),
    ]


def fact(label: str, value: str, context: str, baseline: str = "") -> html.Div:
    beside = [html.Small(f" baseline {baseline}")] if baseline else []
    return html.Div([html.Dt(label), html.Dd([html.B(value), *beside, html.Span(context)])])


def _method_note(view: View, *, of_one_method: bool) -> str:
    dataset, method = view.dataset, view.method
    rerun = caveats.not_the_authors(dataset) if offered(dataset) is METHODS else ""
    if not of_one_method:
        return rerun
    if method.name == DEFAULT_METHOD:
        return ""
    return f"Method: {method.label}. {view.places.worded(method.summary)} {rerun}"


def paint(
    view: View,
    sentence: str,
    *,
    of_one_method: bool = True,
    ages: AgeBand = EVERYONE,
    has_map: bool = False,
) -> list[Stroke]:
    dataset, method = view.dataset, view.method.name if of_one_method else None
    between, artefacts = "", []
    if of_one_method:
        between = caveats.interpolated(dataset, view.year, ages)
        artefacts = method_cautions(project(view.scenario.but(changes=()), dataset), view.place)
    general = map(view.places.worded, caveats.limits(dataset, method, ages=ages, has_map=has_map))
    limits = [between, held_to_totals(dataset), *general]
    unsaid = [line for line in limits if line and line not in view.place.note]
    return [
        Stroke(HEADLINE, children=sentence),
        Stroke(METHOD_NOTE, children=_method_note(view, of_one_method=of_one_method)),
        Stroke(PLACE_NOTE, children=" ".join([*artefacts, view.place.note]).strip()),
        Stroke(LIMITS, children=" ".join(unsaid)),
    ]
