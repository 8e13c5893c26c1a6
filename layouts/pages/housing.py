"""The Housing page: a place's households, the homes they need, and what building would do."""

from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import building, fields
from layouts.components.answer import Answer
from layouts.components.card import Card, download_button, page_link
from layouts.components.fields import reset_button, toggles, undo_button
from layouts.components.options import housing_controls
from layouts.view import HOUSING_MEASURES, has_housing, map_measures
from layouts.words import caveats, housing_wording
from projection_engine.dataset.model import Dataset

TARGET_FORM = "target-form"
TARGET_LABEL = "target-label"
TARGET_HOMES = "target-homes"
TARGET_SUBMIT = "target-submit"
TARGET_REMOVE = "target-remove"
TARGET_PROBLEM = "target-problem"
TARGET_OUTCOME = "target-outcome"
TARGET_RESULT = "target-result"

TARGET_GAP = Card(
    "housing-target",
    "What separates the need from the target",
    "A target may assume faster growth or more empty homes, replace homes that are lost, or allow "
    "for second homes and for people with no home. To test the first two, change the scenario or "
    "the vacancy rates under Housing assumptions.",
)

ANSWER = Answer("housing")
RANGE = "housing-range"
SPREAD = "housing-spread"
FACTS = "housing-facts"
CHOSEN = "housing-breakdowns"
OUTCOME = "housing-outcome"
IN_FORCE = "housing-in-force"
CHECKSUMS = "housing-sent"
_FILES = {
    "households": "CSV of households in full",
    "housing": "CSV of homes needed",
    "group_quarters": "CSV of group quarters",
}

NEED = Card(
    "homes-needed",
    "Homes needed, by kind",
    "The change in households who own or rent each kind of home, plus the empty homes that a "
    "market needs. Below zero, the place has more of that kind than it will need. "
    "Single-family includes attached houses. Small buildings have 2 to 4 homes, medium 5 to 9, and "
    "large 10 or more. A surplus of one kind, or in one place, offsets a need.",
)
NEED_BY_INCOME = Card(
    "homes-by-income",
    "Homes needed, by income",
    "The same need, by the income of the households that it is for, as a share of the area median "
    "for their size. Each kind of household keeps its present mix of incomes, so lower incomes "
    "grow as a place ages. Many are owners who stay in their homes after they retire. It does not "
    "count today’s households that pay more than they can afford.",
)
TODAY = Card(
    "homes-today",
    "Today’s homes",
    "Three ways to divide the homes that the census counted. The shares are estimates, fitted to "
    "surveys, and are least sure in a small place.",
)
METHODS = Card(
    "homes-by-method",
    "Homes needed under each method",
    "Each method’s baseline population, turned into homes in the same way. The spread shows how "
    "much the method matters, and not the odds.",
)
REASONS = Card(
    "homes-by-reason",
    "Where the need comes from",
    "Residents outside group quarters count at the starting household size. Households shrink as a "
    "place ages, since older people more often live alone or in pairs. Vacancy is the empty homes "
    "that a market needs. The 80% range allows for past errors in the population and in how often "
    "people form households. It is wide because a small error in all homes is large beside those "
    "added.",
)
MAP = Card(
    "housing-map",
    "Map",
    "Click a place to choose it, or by keyboard use Find a place. The color scale is the same in "
    "every year, and the most extreme places share its end colors.",
    picks_place=True,
)
PACE = Card(
    "housing-pace",
    "Need a year against permits",
    "Homes needed, spread evenly over the years, beside the homes permitted in an average year of "
    "the past ten. Not every permit is built, and demolitions are not taken off.",
)
PIPELINE = Card(
    "housing-pipeline",
    "Need against the pipeline",
    "Homes in known projects. The projection does not use them: to see a project’s effect, enter "
    "it under What if we build.",
)
COHORTS = Card(
    "housing-generations",
    "Homes each generation takes up or frees",
    "The change in households headed by people born in each decade. A generation takes up homes "
    "as it leaves home or moves in, and frees them as it moves away, moves into care or dies.",
)
AGES = Card(
    "households-by-age",
    "Households by age of householder",
    "Each age group heads households at the local rate, called headship.",
)
KINDS = Card(
    "households-by-kind",
    "Households by tenure, type and size",
    "Three ways to divide the same households. A family is two or more related people; a "
    "non-family household is one person, or people who are not related.",
)
INCOMES = Card(
    "households-by-income",
    "Households by income",
    "Income as a share of the area median. Each kind of household keeps its present mix of "
    "incomes, so this shows who ages and moves, and is no forecast of earnings.",
)
STOCK = Card(
    "seasonal-homes",
    "Seasonal homes",
    "Unoccupied homes beyond a normal vacancy. In a resort most are vacation homes. In a city many "
    "are new, run down or held off the market. The bars add up to the census’s count of homes.",
)
QUARTERS = Card(
    "group-quarters",
    "People in group quarters",
    "Dormitories, nursing homes, prisons and the like. Their residents are in the population but "
    "form no households. Those of 15 to 24 are held constant, and other ages keep their share.",
)
TABLE = Card(
    "housing-by-year",
    "Households and homes by year",
    "Tables hold whole numbers, so that they add up. That does not mean they are known so exactly.",
)
# The cards that show only when they are chosen, with their labels.
BREAKDOWNS = {
    METHODS: "Each method",
    PIPELINE: "Known projects",
    COHORTS: "Generations",
    AGES: "Age of householder",
    KINDS: "Tenure, type and size",
    INCOMES: "Households’ income",
    STOCK: "Seasonal homes",
    QUARTERS: "Group quarters",
    TABLE: "Table by year",
}


def _target() -> list[html.Details | html.Div]:
    """Return the form for a target, and the card that compares it with the need."""
    box = dcc.Input(id=TARGET_HOMES, type="text", autoComplete="off")
    row = [
        html.Label(
            [html.Span(id=TARGET_LABEL, className="field-label"), box], className="text-field"
        ),
        html.Button("Compare", id=TARGET_SUBMIT, type="button", className="button primary"),
    ]
    form = [
        html.Summary(html.H2("Compare with a target")),
        html.Div(row, className="form-row"),
        html.P(id=TARGET_PROBLEM, className="warning", role="alert"),
    ]
    remove = html.Button(
        "Remove the target", id=TARGET_REMOVE, type="button", className="button quiet"
    )
    result = TARGET_GAP.chart(
        html.P(id=TARGET_OUTCOME, className="outcome", role="status"), below=[remove]
    )
    return [
        html.Details(form, id=TARGET_FORM, className="card"),
        html.Div(result, id=TARGET_RESULT, hidden=True),
    ]


def _source(dataset: Dataset, name: str) -> str:
    table = dataset.tables.get(name) if name in dataset.grids else None
    return f"Source: {table.source} ({table.years})." if table else ""


def _disclosure(name: str, title: str, *body: Any) -> html.Details:
    return html.Details([html.Summary(html.H2(title)), *body], id=name, className="card")


def _year_field(
    dataset: Dataset, kind: str, name: str, label: str = "Year", offered: slice = slice(None)
) -> html.Div:
    years = map(str, range(dataset.years[0], dataset.years[-1] + 1)[offered])
    return fields.dropdown(name, label, fields.options({year: year for year in years}), kind=kind)


def _top(dataset: Dataset) -> html.Div:
    """Return the answer, the choice of years and method, and the key figures."""
    question = [
        _year_field(dataset, ids.HOUSING_SPAN, "from", "From", slice(-1)),
        _year_field(dataset, ids.HOUSING_SPAN, "to", "To", slice(1, None)),
        fields.method_field(dataset),
    ]
    return html.Div(
        [
            ANSWER.layout(),
            html.P([html.Span(id=RANGE), " ", html.Span(id=SPREAD)], className="housing-doubt"),
            html.Div([*question, html.Dl(id=FACTS, className="facts")], className="question"),
        ]
    )


def _need(dataset: Dataset) -> html.Div:
    cards = [
        REASONS.chart(more_help=housing_wording.about_shortage(dataset)),
        PACE.chart(more_help=_source(dataset, "permits")),
    ]
    return html.Div(cards, className="cards")


def _charts(dataset: Dataset) -> html.Div:
    """Return the cards of the need by kind and income, today's homes, and the map."""
    labels = map_measures(dataset)
    measures = fields.options({name: labels[name] for name in HOUSING_MEASURES})
    color = fields.dropdown("measure", "Color by", measures, kind=ids.HOUSING_MAP)
    need = housing_wording.about_need(dataset)
    cards = [
        NEED.chart(more_help=housing_wording.about_estimates(dataset)),
        NEED_BY_INCOME.chart(),
        TODAY.chart(more_help=_source(dataset, "town_bedrooms")),
        MAP.chart(
            color,
            _year_field(dataset, ids.HOUSING_YEAR, "map-year"),
            fields.level_field(dataset),
            fields.zoom_field(dataset),
            more_help=" ".join([need, *caveats.limits(dataset, None)]),
            missing=MAP.missing_data(dataset),
        ),
    ]
    return html.Div(cards, className="cards")


def _assumptions(dataset: Dataset) -> list[Any]:
    """Return the housing options, and the list of the changes in force."""
    settings = _disclosure(
        "housing-options",
        "Housing assumptions",
        html.P(id=OUTCOME, className="outcome", role="status"),
        toggles(dataset, of_housing=True),
        html.Div(housing_controls(), className="housing-sliders"),
        html.P("They hold for all places, except for dormitory beds.", className="note"),
    )
    changes = [
        html.Ul(id=IN_FORCE),
        page_link("Edit or remove changes", "scenario"),
        undo_button(),
        reset_button(),
    ]
    return [settings, html.Div(changes, className="in-force")]


def _breakdowns(dataset: Dataset) -> list[Any]:
    """Return the choice of further breakdowns, and their cards, which start hidden."""
    labels = fields.options({card.name: label for card, label in BREAKDOWNS.items()})
    choice = dcc.Checklist(id=CHOSEN, options=labels, value=[], className="toggles")
    more_help = {METHODS: caveats.about_reruns(dataset), PIPELINE: _source(dataset, "pipeline")}
    table = TABLE.table(
        more_help=f"{housing_wording.about_estimates(dataset)} {caveats.what_is_known(dataset)}",
        files=[download_button(label, f"long/place/{name}.csv") for name, label in _FILES.items()],
    )
    cards = [
        table if card == TABLE else card.chart(more_help=more_help.get(card, ""))
        for card in BREAKDOWNS
    ]
    for card in cards:
        card.hidden = True  # type: ignore[attr-defined]
    return [
        html.Div(
            [
                fields.field("More breakdowns", choice, name="breakdowns"),
                _year_field(dataset, ids.HOUSING_YEAR, "breakdown-year", "Last year"),
            ],
            className="card breakdown-choice",
        ),
        html.Div(cards, className="cards"),
    ]


def layout(dataset: Dataset) -> html.Div:
    """Return the Housing page, as it is before its callbacks fill it in."""
    if not has_housing(dataset):
        missing = (
            "This dataset has no housing tables. To project households and homes, add "
            "headship.csv, housing_units.csv and the rest, as docs/another-place.md says."
        )
        return html.Div([html.H1("Housing"), html.P(missing)], className="housing")
    return html.Div(
        [
            _top(dataset),
            _need(dataset),
            *_target(),
            _charts(dataset),
            *building.layout(dataset),
            *_assumptions(dataset),
            *_breakdowns(dataset),
            dcc.Store(id=CHECKSUMS),
        ],
        className="housing",
    )
