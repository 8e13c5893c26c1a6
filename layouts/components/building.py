"""What if we build: the form that builds or caps homes, and the cards that show the effect."""

from typing import Any

from dash import dcc, html

from layouts.components.card import Card, help_text
from layouts.components.fields import field, options
from layouts.words.wording import rounded
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.levers import NEW_HOMES_SHARES

BUILD, CAP = "build", "cap"
FORM = "building-form"
KIND = "building-kind"
WHERE = "building-where"
SHARES = "building-shares"
SUBMIT = "building-submit"
PROBLEM = "building-problem"
BUILT = "housing-built"
BUILT_CHARTS = "housing-built-charts"
BOXES = {name: f"building-{name}" for name in ("homes", "from", "to", *NEW_HOMES_SHARES)}

ADDED = Card(
    "building-adds",
    "What building adds",
    "This scenario less the same one without its new homes and caps. People in new homes age, "
    "have children and leave like anyone else, and movers keep the homes full.",
)
ELSEWHERE = Card(
    "building-elsewhere",
    "Who loses or gains them",
    "The change in residents everywhere else. Outside the state stands for the state’s net gain, "
    "children born to movers included. The bars add up to the opposite of the place’s change. "
    "The share from elsewhere in the state applies when people move in. The state’s gain then "
    "grows: newcomers have children, or move on to other towns and are replaced.",
)
NEW_HOMES = (
    "These homes are beyond those that the projection already implies. Residents per home are "
    "statewide estimates for all single-family or all multi-family homes, so new small apartments "
    "will have fewer children than shown."
)
_HELP = (
    f"{NEW_HOMES} Those who do not come from elsewhere in the state come from "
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


def layout(dataset: Dataset) -> list[Any]:
    summary = html.Summary(html.H2("What if we build"))
    return [
        html.Details([summary, form(dataset)], id="what-if", className="card"),
        html.P(id=BUILT, className="outcome", role="status"),
        html.Div(
            [ADDED.chart(), ELSEWHERE.chart()], id=BUILT_CHARTS, className="cards", hidden=True
        ),
    ]


def _more(count: int, one: str, many: str) -> str:
    if not count:
        return f"no more {many}"
    return f"{rounded(count)} {'more' if count > 0 else 'fewer'} {one if abs(count) == 1 else many}"


def built(where: str, year: int, residents: int, children: int, households: int) -> str:
    if not (residents or children or households):
        return f"This makes no difference to {where} in {year}."
    return (
        f"In {year} this gives {where} about {_more(residents, 'resident', 'residents')}, "
        f"{_more(children, 'school-age child', 'school-age children')} and "
        f"{_more(households, 'household', 'households')}."
    )
