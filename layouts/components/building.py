"""The Housing page's form, which builds homes in the chosen place or caps them."""

from typing import Any

from dash import dcc, html

from layouts.components.card import help_text
from layouts.components.fields import field, options
from layouts.words import housing_wording
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.levers import NEW_HOMES_SHARES

BUILD, CAP = "build", "cap"
FORM = "building-form"
KIND = "building-kind"
WHERE = "building-where"
SHARES = "building-shares"
SUBMIT = "building-submit"
PROBLEM = "building-problem"
BOXES = {name: f"building-{name}" for name in ("homes", "from", "to", *NEW_HOMES_SHARES)}

_HELP = (
    f"{housing_wording.NEW_HOMES} Those who do not come from elsewhere in the state come from "
    "other states. A cap is on all the homes that the place adds in these years. Arrivals for whom "
    "there is no room go to other towns. A cap above the projected need changes nothing."
)


def _box(name: str, label: str, hint: object = "") -> html.Label:
    # A number box would send a mistyped number as if it were empty.
    box = dcc.Input(id=BOXES[name], type="text", autoComplete="off", placeholder=str(hint))
    return html.Label([html.Span(label, className="field-label"), box])


def _share(name: str, label: str) -> html.Label:
    return _box(name, label, f"{100 * NEW_HOMES_SHARES[name].default:g}")


def form(dataset: Dataset) -> html.Div:
    kinds = options({BUILD: "Build more homes", CAP: "Cap new homes"})
    kind = dcc.RadioItems(id=KIND, options=kinds, value=BUILD, className="segments")
    shares = [
        _share("multifamily_share", "% multi-family"),
        _share("within_state_share", "% from elsewhere in the state"),
    ]
    boxes: list[Any] = [
        field("What to do", kind, name="building-kind"),
        _box("homes", "Homes"),
        _box("from", "From year", dataset.first_change_year),
        _box("to", "To year", dataset.years[-1]),
        html.Div(shares, id=SHARES),
        html.Button("Add to the scenario", id=SUBMIT, type="button", className="button primary"),
    ]
    heading = [html.Span(id=WHERE), help_text(_HELP, "What if we build")]
    return html.Div(
        [
            html.Div(heading, className="card-heading"),
            html.Div(boxes, className="building-boxes"),
            html.P(id=PROBLEM, className="warning", role="alert"),
        ],
        id=FORM,
    )
