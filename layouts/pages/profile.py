"""A place's profile, after the regional profiles of the Donahue Institute's 2015 report."""

from itertools import pairwise

from dash import html

from layouts.components import answer
from layouts.components.card import Card
from layouts.components.fields import segments
from layouts.components.grid import grid
from layouts.components.options import method_picker
from layouts.words import caveats, wording
from projection_engine.dataset import stand_ins
from projection_engine.dataset.model import Dataset

GRID = "regional-grid"
SCENARIO = "profile-scenario"
AGES_WARNING = "migrants-warning"
MOVES_NOTE = "moves-note"
TABLE_WARNING = "regional-warning"

GROWTH = Card(
    "growth",
    "Growth a year",
    "The steady yearly rate that would give each period’s change: annualised growth. It lets "
    "decades be compared with shorter periods, and a small place with the state.",
)
AGES = Card(
    "age-groups",
    "Population by age group",
    "Each line is an age group, not a generation: people pass from one line to the next.",
)
MIGRANTS = Card(
    "net-migrants",
    "Net migrants by age",
    "Arrivals less departures over the period, to and from anywhere outside the place, other "
    "countries too. Ages are at the period’s end.",
    needs=stand_ins.VITAL,
)
MOVES = Card(
    "moves",
    "Moves in and out, a year",
    "Moves across the place’s border, to and from the rest of the state, other states and "
    "abroad. A move between two of its own towns is neither in nor out.",
    needs=stand_ins.MOVES,
)
VITAL = Card(
    "births-and-deaths",
    "Births and deaths, a year",
    "The gap between the lines is natural increase. Where deaths are higher, the place grows only "
    "if more people move in than out.",
    needs=stand_ins.VITAL,
)
TABLE = Card(
    "regional-components",
    "Components of change",
    "People at the start, plus births less deaths, net moves within the US and net moves from "
    "abroad, are the people at the end.",
    needs=stand_ins.VITAL,
)


def layout(dataset: Dataset) -> html.Div:
    periods = {str(end): wording.period(start, end) for start, end in pairwise(dataset.years)}
    known, components = caveats.what_is_known(dataset), caveats.about_components(dataset)
    shaded = "The shaded years are projected."
    nearby = "Nearby is the rest of the state and the states on its border."
    nearby *= not stand_ins.stands_in(dataset, *stand_ins.MOVES)
    modeled = (
        "If deaths were imported without ages, it rests on a model schedule of deaths: do not "
        "quote the oldest ages."
    ) * stand_ins.stands_in(dataset, *stand_ins.MOVES)
    uneven = dataset.places.worded(
        "In a town it is what is left once births and deaths are counted, so jumps between "
        "neighboring ages may only be errors in its starting ages."
    )
    cards = [
        GROWTH.chart(note=f"{shaded} {known}"),
        AGES.chart(note=f"{caveats.about_launch_ages(dataset)} Any bands are 80% ranges."),
        MIGRANTS.advice(dataset)
        or MIGRANTS.chart(
            segments("year", "Period", periods),
            html.P(id=AGES_WARNING, className="warning"),
            note=f"Migration by age is an estimate in every period. {uneven} {modeled}".strip(),
        ),
        MOVES.advice(dataset)
        or MOVES.chart(html.P(id=MOVES_NOTE, className="note"), note=f"{shaded} {components}"),
        VITAL.advice(dataset)
        or VITAL.chart(note=f"{shaded} {caveats.about_vital_events(dataset)}"),
        TABLE.advice(dataset)
        or TABLE.frame(
            html.P(id=TABLE_WARNING, className="warning"),
            grid(GRID),
            note=f"{components} {nearby}",
        ),
    ]
    top = [answer.headline(), html.P(id=SCENARIO, className="difference"), method_picker(dataset)]
    return html.Div(
        [html.Div([*top, *answer.cautions()]), html.Div(cards, className="cards")],
        className="report profile",
    )
