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


def paint(
    view: View,
    sentence: str,
    *,
    of_one_method: bool = True,
    ages: AgeBand = EVERYONE,
    has_map: bool = False,
) -> list[Stroke]:
    method = view.method if of_one_method else None
    dataset = view.dataset
    named = caveats.not_the_authors(dataset) if offered(dataset) is METHODS else ""
    if method:
        is_default = method.name == DEFAULT_METHOD
        named = (
            ""
            if is_default
            else f"Method: {method.label}. {view.places.worded(method.summary)} {named}"
        )
    artefacts = (
        method_cautions(project(view.scenario.but(changes=()), view.dataset), view.place)
        if method
        else []
    )
    limits = caveats.limits(dataset, method.name if method else None, has_map=has_map)
    limits = [*filter(None, [held_to_totals(dataset)]), *map(view.places.worded, limits)]
    if method:
        limits.insert(0, caveats.interpolated(view.dataset, view.year, ages))
    return [
        Stroke(HEADLINE, children=sentence),
        Stroke(METHOD_NOTE, children=named),
        Stroke(PLACE_NOTE, children=" ".join([*artefacts, view.place.note]).strip()),
        Stroke(LIMITS, children=" ".join(line for line in limits if line not in view.place.note)),
    ]
