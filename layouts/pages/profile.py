"""A place's profile, after the regional profiles of the Donahue Institute's 2015 report."""

from dash import html

from layouts.components.answer import Answer
from layouts.components.card import Card
from layouts.components.fields import method_field, segments
from layouts.words import caveats
from projection_engine.dataset import default_rates
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE

ANSWER = Answer("profile")
SHADED = "The shaded years are projected."

GROWTH = Card(
    "growth",
    "Growth a year",
    "The steady yearly rate that would give each period’s change: annualized growth. It lets "
    "decades be compared with shorter periods, and a small place with a large one.",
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
    needs=default_rates.VITAL,
)
MOVES = Card(
    "moves",
    "Moves in and out, a year",
    "Moves across the place’s border, to and from the rest of the nation and abroad. A move "
    "inside the place is neither in nor out.",
    needs=default_rates.MOVES,
)
VITAL = Card(
    "births-and-deaths",
    "Births and deaths, a year",
    "The gap between the lines is natural increase. Where deaths are higher, the place grows only "
    "if more people move in than out.",
    needs=default_rates.VITAL,
)
TABLE = Card(
    "regional-components",
    "Components of change",
    "People at the start, plus births less deaths, net domestic moves and net moves from "
    "abroad, are the people at the end.",
    needs=default_rates.VITAL,
)


def layout(dataset: Dataset) -> html.Div:
    """Return the Profile page, as it is before its callbacks fill it in."""
    components = caveats.about_components(dataset)
    has_moves = not default_rates.uses_default_rates(dataset, *default_rates.MOVES)
    words = dataset.places.words
    neighbors = "states" if words.state == STATE else "places"
    nearby = f"Nearby is the rest of the {words.state} and the {neighbors} on its border."
    nearby = nearby if has_moves else ""
    movers = f"Moves {caveats.about_moves(dataset)}"
    uneven = (
        f"In a {words.town} it is what is left once births and deaths are counted, so jumps "
        "between neighboring ages may only be errors in its starting ages."
    )
    known = [caveats.what_is_known(dataset), *caveats.limits(dataset, None)]
    cards = [
        GROWTH.chart(more_help=" ".join(known)),
        AGES.chart(more_help=caveats.about_launch_ages(dataset)),
        MIGRANTS.chart(
            segments("period", "Period", {}),
            more_help=uneven,
            missing=MIGRANTS.missing_data(dataset),
        ),
        MOVES.chart(more_help=f"{movers} {components}", missing=MOVES.missing_data(dataset)),
        VITAL.chart(
            more_help=caveats.about_vital_events(dataset), missing=VITAL.missing_data(dataset)
        ),
        TABLE.table(more_help=f"{components} {nearby}", missing=TABLE.missing_data(dataset)),
    ]
    top = [ANSWER.layout(), html.Div(method_field(dataset), className="question")]
    return html.Div([html.Div(top), html.Div(cards, className="cards")], className="profile")
