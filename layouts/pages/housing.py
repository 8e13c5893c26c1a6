"""The Housing page: a place's households, the homes they need, and what building would do."""

from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import answer, building, fields, options, toggles
from layouts.components.card import Card, section, shortcut
from layouts.components.grid import grid
from layouts.components.scenario_tabs import undo_button
from layouts.pages import scenario
from layouts.view import HOUSING_MEASURES, has_housing, map_measures
from layouts.words import caveats, housing_wording
from projection_engine.dataset.model import Dataset

DIFFERENCE = "housing-difference"
DOUBT = "housing-doubt"
FACTS = "housing-facts"
RESET = "housing-reset"
BUILT = "housing-built"
BUILT_CHARTS = "housing-built-charts"
OUTCOME = "housing-outcome"
GRID = "housing-grid"
FILES = "housing-files"

NEED = Card(
    "homes-needed",
    "Homes needed, by kind",
    "The change in households who own or rent each kind of home, plus the empty homes that a "
    "market needs. Below zero, the place has more of that kind than it will need.",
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
    "that a market needs.",
)
MAP = Card(
    "housing-map",
    "Map",
    "Click a place to choose it, or by keyboard use Find a place. The color scale is the same in "
    "every year, and the most extreme places share its end colors.",
    picks_place=ids.place_picker("housing-map"),
)
PACE = Card(
    "housing-pace",
    "Need a year against permits",
    "Homes needed, spread evenly over the years, beside the homes permitted in an average year of "
    "the decade before. Not every permit is built, and demolitions are not taken off.",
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
    "Each age group heads households at its town’s own rate, called headship.",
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
    "Unoccupied homes beyond a normal vacancy. In a resort most are holiday homes. In a city many "
    "are new, run down or held off the market. The bars add up to the census’s count of homes.",
)
QUARTERS = Card(
    "group-quarters",
    "People in group quarters",
    "Dormitories, nursing homes, prisons and the like. Their residents are in the population but "
    "form no households. Those of 15 to 24 are held constant, and other ages keep their share.",
)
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
    "children born to movers included. The bars add up to the opposite of the place’s change.",
)
TABLE = Card(
    "housing-by-year",
    "Households and homes by year",
    "Tables hold whole numbers, so that they add up. That does not mean they are known so exactly.",
)


def _source(dataset: Dataset, name: str) -> str:
    table = dataset.tables.get(name) if name in dataset.grids else None
    return f"{table.source} ({table.years})." if table else f"This dataset has no {name} table."


def _top(dataset: Dataset) -> html.Div:
    shortcuts = [
        shortcut("what-if", "What if we build"),
        shortcut("housing-options", "Housing options"),
    ]
    question = [fields.year_field(dataset), options.method_picker(dataset), *shortcuts]
    return html.Div(
        [
            answer.headline(),
            html.P(id=DIFFERENCE, className="difference"),
            html.P(id=DOUBT),
            html.Div(question, className="form-row"),
            html.Dl(id=FACTS, className="facts"),
            html.P(
                f"{housing_wording.need(dataset)} {housing_wording.estimates(dataset)}",
                className="warning",
            ),
            *answer.cautions(),
        ]
    )


def _charts(dataset: Dataset) -> html.Div:
    labels = map_measures(dataset)
    measures = fields.options({name: labels[name] for name in HOUSING_MEASURES})
    color = fields.dropdown("measure", "Color by", measures, kind=ids.HOUSING_MAP)
    estimated = "Estimated in every year."
    cards = [
        NEED.chart(
            note=f"{estimated} Single-family includes attached houses. Small buildings have 2 to 4 "
            "homes, medium 5 to 9, and large 10 or more. Each age keeps today’s choices, whatever "
            "can be built. A surplus of one kind, or in one town, offsets a need."
        ),
        *([MAP.chart(fields.level_field(dataset), color)] if dataset.outlines else []),
        REASONS.chart(note=f"{estimated} The bars add up to the homes needed."),
        METHODS.chart(note=f"With none of your changes. {caveats.not_the_authors(dataset)}"),
        PACE.chart(note=f"Permits: {_source(dataset, 'permits')}"),
        PIPELINE.chart(
            note=f"{_source(dataset, 'pipeline')} A small figure may only mean that few of the "
            "place’s projects are listed."
        ),
        COHORTS.chart(note=f"{estimated} The bars add up to the change in households."),
        AGES.chart(note=estimated),
        KINDS.chart(note=estimated),
        INCOMES.chart(note=f"{estimated} Bands are shares of the area median income."),
        STOCK.chart(
            note="An estimate of the homes empty beyond normal vacancy, for whatever reason. "
            "They are not counted as supply."
        ),
        QUARTERS.chart(note=estimated),
    ]
    return html.Div(cards, className="cards")


def _what_if(dataset: Dataset) -> list[Any]:
    changes = section(
        scenario.CHANGES,
        "Changes in this scenario",
        html.Ol(id=scenario.CHANGES),
        html.Div([undo_button(), dcc.Link("Reset", id=RESET, href="")], className="form-row"),
    )
    effects = [
        ADDED.chart(note="An estimate. School ages are interpolated."),
        ELSEWHERE.chart(
            note="An estimate, from where each county’s movers come from and go to. The share from "
            "elsewhere in the state applies when people move in. The state’s gain then grows: "
            "newcomers have children, or move on to other towns and are replaced."
        ),
    ]
    return [
        section(
            "what-if",
            "What if we build",
            html.Div(building.forms(dataset), className="cards"),
            html.P(id=BUILT, className="outcome", role="status"),
        ),
        html.Div(html.Div(effects, className="cards"), id=BUILT_CHARTS, hidden=True),
        changes,
    ]


def layout(dataset: Dataset) -> html.Div:
    if not has_housing(dataset):
        lack = (
            "This dataset has no housing tables. To project households and homes, add "
            "headship.csv, housing_units.csv and the rest, as docs/another-place.md says."
        )
        return html.Div([html.H1("Housing"), html.P(lack)], className="report")
    settings = section(
        "housing-options",
        "Housing options",
        html.P(id=OUTCOME, className="outcome", role="status"),
        *toggles.explained(dataset, of_housing=True),
        html.Div(options.housing_controls(), className="option-group"),
        html.P("They hold across the state, but for dormitory beds.", className="note"),
    )
    table = TABLE.frame(
        grid(GRID),
        html.Div(id=FILES, className="form-row"),
        note=f"{housing_wording.estimates(dataset)} Population: {caveats.what_is_known(dataset)}",
    )
    return html.Div(
        [_top(dataset), _charts(dataset), *_what_if(dataset), settings, table],
        className="report housing",
    )


def files(links: dict[str, str]) -> list[html.A]:
    return [html.A(label, href=href, className="download") for label, href in links.items()]
