"""What if we build: the ready-made starts, the form, and the cards that show the effect."""

from typing import Any

from dash import html

from layouts.components import forms
from layouts.components.card import Card, help_text, page_link
from projection_engine.dataset.model import Dataset
from projection_engine.housing.new_homes import RESIDENTS_SOURCE
from projection_engine.housing.starts import PIPELINE_MULTIFAMILY_SHARE

FORM = "building-form"
WHERE = "building-where"
HINT = "building-hint"
SUBMIT = "building-submit"
PROBLEM = "building-problem"
BUILT = "housing-built"
BUILT_CHARTS = "housing-built-charts"
START_YEAR, START_SHARE = "building-start-year", "building-start-share"
START_PROBLEM, STARTS_IN_FORCE = "building-start-problem", "building-starts-in-force"

TEXTS = ("amount", "from", "to", *forms.HOME_TEXTS)
FIELDS = ("kind", *TEXTS, *forms.HOME_MENUS)
# The starts by the table that each needs, with their buttons by the `spread` that each gives.
STARTS = {
    "permits": ("Keep the pace of permits", {"permits": "Keep this pace"}),
    "pipeline": (
        "Build the pipeline",
        {"committed": "Build the committed", "pipeline": "Build all of it"},
    ),
    "zoning": ("Build on MBTA Communities zoning", {"zoning": "Build this share"}),
}
_USUAL_YEARS, _USUAL_PERCENT = 10, 25

ADDED = Card(
    "building-adds",
    "What building adds",
    "This scenario less the same one without its new homes and caps. Movers keep the homes full, "
    "with the residents of their kind of home. Pupils are in "
    "public schools, from kindergarten to grade 12. The ranges allow for the survey’s error, the "
    "gap between cheaper and dearer homes, and chance. They have not been tested on past projects.",
)
ELSEWHERE = Card(
    "building-elsewhere",
    "Who loses or gains them",
    "The change in residents everywhere else. The bar for outside stands for the net gain of all "
    "places together. The bars add up to the opposite of the place’s change. No place loses more "
    "than 3% of any age group, and movers from outside make up the rest.",
)
RATES = Card(
    "building-rates",
    "Who lives in each new home",
    "Statewide averages for an occupied home, when it is new. As homes age, their residents drift "
    "toward those of all homes of the same kind. Kinds that the survey found few of are pulled "
    f"toward similar kinds. Source: {RESIDENTS_SOURCE}.",
)
_STARTS_HELP = (
    "Each plan adds one ordinary change, which you can edit on the Scenarios page. Using it again "
    "in the same place replaces that change. The pace of permits sets all the homes that the place "
    "adds, so its people may end above or below the projection. The other two add homes beyond "
    "the projection, which may already imply some of them. We assume that the pipeline is "
    f"{PIPELINE_MULTIFAMILY_SHARE:.0%} multi-family. Zoned homes are all multi-family, with no "
    f"age limit. The {_USUAL_PERCENT}% in the box is an example, and no forecast."
)


def field_id(name: str) -> str:
    return f"building-{name}"


def start_id(name: str) -> str:
    return f"building-start-{name}"


def about_id(table: str) -> str:
    """Return the id of a start's description, by the table that the start needs."""
    return f"building-about-{table}"


def _usual_year(dataset: Dataset) -> str:
    return str(min(dataset.first_change_year + _USUAL_YEARS, dataset.years[-1]))


def _starts(dataset: Dataset) -> html.Div:
    """Return the ready-made starts, each with its description and buttons."""

    def start(table: str) -> html.Div:
        title, labels = STARTS[table]
        controls: list[Any] = [forms.button(text, start_id(name)) for name, text in labels.items()]
        if table == "zoning":
            share = forms.text_field(START_SHARE, "% of capacity", value=str(_USUAL_PERCENT))
            controls.insert(0, share)
        parts = [html.H4(title), html.P(id=about_id(table)), forms.row(*controls)]
        return html.Div(parts, className="start")

    heading = [html.H3(id=WHERE), help_text(_STARTS_HELP, "Ready-made building plans")]
    parts = [
        html.Div(heading, className="card-heading"),
        forms.row(forms.text_field(START_YEAR, "Built by", value=_usual_year(dataset))),
        html.Div([start(table) for table in STARTS], className="starts"),
        html.P(id=STARTS_IN_FORCE, className="outcome"),
        html.P(id=START_PROBLEM, className="warning", role="alert"),
    ]
    return html.Div(parts, id="building-starts")


def _form(dataset: Dataset) -> html.Details:
    """Return the form for a visitor's own homes. Folded, it leaves a start's answer in sight."""
    parts = [
        html.Summary(html.H3("Or enter your own homes for this place")),
        forms.row(
            forms.menu_field(field_id("kind"), "What to do", forms.HOME_KINDS, forms.HOMES),
            forms.text_field(field_id("amount"), "Homes"),
            forms.text_field(field_id("from"), "From year", str(dataset.first_change_year)),
            forms.text_field(
                field_id("to"), "By year", str(dataset.years[-1]), value=_usual_year(dataset)
            ),
            help_text(forms.homes_help(dataset), "What if we build"),
        ),
        html.P(forms.HOME_HINTS[forms.HOMES], id=HINT, className="note"),
        forms.home_fields(dataset, field_id),
        forms.row(forms.button("Add to the scenario", SUBMIT, "primary")),
        html.P(id=PROBLEM, className="warning", role="alert"),
    ]
    return html.Details(parts, id=FORM)


def layout(dataset: Dataset) -> list[Any]:
    """Return the folded form, and the cards that show its effect."""
    summary = html.Summary(html.H2("What if we build"))
    edit = page_link("Edit or remove these homes", "scenario")
    cards = [ADDED.chart(below=[edit]), ELSEWHERE.chart(), RATES.table()]
    return [
        html.Details([summary, _starts(dataset), _form(dataset)], id="what-if", className="card"),
        html.Div(id=BUILT, className="outcome", role="status"),
        html.Div(cards, id=BUILT_CHARTS, className="cards", hidden=True),
    ]
