"""The Work and aging page: a place's labor force, and its older adults."""

from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import fields
from layouts.components.answer import Answer
from layouts.components.card import Card
from layouts.view import QUARTERS_MEASURE, work_measures
from layouts.words import caveats, work_wording
from projection_engine.dataset.model import Dataset

ANSWER = Answer("work")
OLDER_ANSWER = "work-older-answer"
OLDER_FACTS = "work-older-facts"
CHECKSUMS = "work-sent"

TREND = Card(
    "labor-force",
    "Labor force",
    "Residents of 16 and over who work or look for work, wherever their jobs are. Each age and sex "
    "takes part at an estimated local rate, which follows a national trend. It does not respond "
    "to the number of jobs.",
)
AGES = Card(
    "labor-force-by-age",
    "Labor force by age and sex",
    "Students in dormitories take part at a lower rate. Other people in group quarters are not in "
    "the labor force.",
)
FLOWS = Card(
    "labor-force-flows",
    "Entrants and retirements",
    "Entrants are people under 35 who join the labor force, less those who leave it. Retirements "
    "are people of 55 and over who leave it, less those who return. Other change is moves, deaths, "
    "and people of 35 to 54 who join or leave. The three add up to the change.",
)
CAUSES = Card(
    "labor-force-causes",
    "Why the labor force changes",
    "Population is the effect of more or fewer residents. Aging is the effect of the change in "
    "their ages and sexes. Participation is the effect of more or fewer people of each age working "
    "or looking for work.",
)
WORKERS = Card(
    "workers-per-older-adult",
    "Workers per person 65 and over",
    "The whole labor force, including its members of 65 and over, divided by all residents of 65 "
    "and over.",
)
OLDER = Card(
    "older-adults",
    "Older adults",
    "Each line includes the older ones below it.",
)
ALONE = Card(
    "living-alone",
    "Living alone, by age and sex",
    "Households of one person. Each age keeps its local rate of living alone, and the split "
    "between women and men follows the rates for all places together.",
)
QUARTERS = Card(
    "older-group-quarters",
    "Older adults in group quarters",
    "Only a place’s total in group quarters is known, and a model splits it by age. Each age "
    "keeps that share, so this is no count of beds. Assisted living usually counts as a household.",
)
CARE = Card(
    "caregiver-ratio",
    "People 45 to 64 per person 80 and over",
    "A rough measure of how many adult children could care for each of the oldest residents. "
    "It counts only people who live in the same place.",
)
MAP = Card(
    "work-map",
    "Map",
    "Click a place to choose it, or by keyboard use Find a place. The color scale is the same in "
    "every year, and the most extreme places share its end colors.",
    picks_place=True,
)
RANKING = Card(
    "work-ranking",
    "Places ranked",
    "The map’s places and figures, highest first. Places with the same rounded figure tie.",
)
LABOR_CARDS = (TREND, AGES, FLOWS, CAUSES, WORKERS)
# A card is shown if the dataset can give this measure.
_MEASURE_NEEDED = dict.fromkeys(LABOR_CARDS, "labor_force") | {
    OLDER: "aged_65_plus",
    ALONE: "alone_65_plus",
    QUARTERS: QUARTERS_MEASURE,
    CARE: "caregiver_ratio",
}


def can_show(card: Card, dataset: Dataset) -> bool:
    """Return whether the dataset has the tables that a card needs."""
    return _MEASURE_NEEDED[card] in work_measures(dataset)


def _part(title: str, dataset: Dataset, missing: str, top: list[Any], *cards: Card) -> html.Section:
    """Return one titled half of the page, with its cards."""
    charts = []
    for card in cards:
        chart = card.chart(more_help=caveats.about_ranges(dataset) if card == OLDER else "")
        # A hidden card stays in the layout, since the page's callback writes to it.
        chart.hidden = not can_show(card, dataset)  # type: ignore[attr-defined]
        charts.append(chart)
    heading = html.H2(title, className="work-part")
    return html.Section(
        [
            heading,
            *([html.P(missing)] if missing else []),
            *top,
            html.Div(charts, className="cards"),
        ]
    )


def layout(dataset: Dataset) -> html.Div:
    """Return the Work and aging page, as it is before its callbacks fill it in."""
    question = [fields.year_field(dataset), fields.method_field(dataset)]
    top = [
        ANSWER.layout(),
        html.P(id=OLDER_ANSWER),
        html.P(work_wording.about_estimates(dataset), className="note"),
        html.Div(question, className="question"),
    ]
    facts = html.Dl(id=OLDER_FACTS, className="facts")
    older_cards = (OLDER, ALONE, QUARTERS, CARE)
    measures = fields.options(work_measures(dataset))
    place_map = MAP.chart(
        fields.dropdown("measure", "Color by", measures, kind=ids.WORK_MAP),
        fields.level_field(dataset),
        fields.zoom_field(dataset),
        missing=MAP.missing_data(dataset),
    )
    return html.Div(
        [
            html.Div(top),
            _part("Work", dataset, work_wording.missing_labor_data(dataset), [], *LABOR_CARDS),
            _part(
                "Aging", dataset, work_wording.missing_aging_data(dataset), [facts], *older_cards
            ),
            html.Div([place_map, RANKING.table()], className="cards"),
            dcc.Store(id=CHECKSUMS),
        ],
        className="work",
    )
