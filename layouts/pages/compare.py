"""The open scenarios side by side, for one place."""

from collections.abc import Sequence

from dash import html

from layouts.components.answer import Answer
from layouts.components.card import Card
from layouts.components.fields import ages_field, toggles, year_field
from layouts.components.scenario_tabs import tabs
from layouts.view import has_labor_force
from layouts.words import caveats
from projection_engine.dataset.default_rates import VITAL
from projection_engine.dataset.model import Dataset

ANSWER = Answer("compare")
STEPS = "compare-steps"
TREND_NOTE = "The axis does not start at zero. A band is the 80% range of the chosen scenario."

TREND = Card(
    "compare-trend",
    "Scenarios over time",
    "The baseline is the first scenario’s method with no changes and its usual options.",
)
PYRAMIDS = Card(
    "compare-pyramids",
    "Age and sex",
    "The shaded pyramid is the baseline, and each outline is a scenario.",
)
MAP = Card(
    "compare-map",
    "Gap from the baseline, by place",
    "Blue places have more people than in the baseline and orange places have fewer. Choose "
    "another scenario at the top of the page to map it. The end colors include values "
    "beyond them.",
    picks_place=True,
)
COMPONENTS = Card(
    "compare-components",
    "Why the population changes",
    "The components of change, summed over whole periods, for people of all ages. Bars to the "
    "right add people and bars to the left take them away.",
    needs=VITAL,
)
WATERFALL = Card(
    "compare-waterfall",
    "What each change adds to the gap",
    "The projection is rerun with one more change each time. Changes act on each other, so "
    "another order would share out the gap differently.",
)
TABLE = Card(
    "compare-table",
    "The scenarios in numbers",
    "Tables hold whole people so that they add up. They are not exact.",
)
PUPILS = Card(
    "compare-pupils",
    "Public school pupils",
    "Pupils in K to 12, as on the Schools page, which gives their range. A place shows each of its "
    "districts whole, but a region sums the districts wholly inside it. The fall is the "
    "chosen year, or the nearest that the forecast has. Rounding each grade can move a gap by a "
    "few pupils. The ages chosen above do not apply here.",
)
LABOR_FORCE = Card(
    "compare-labor-force",
    "Labor force over time",
    "Residents of 16 and over who work or look for work, wherever the job is. It is each "
    "scenario’s people times their estimated participation, whichever ages are chosen above.",
)
LABOR_FORCE_NOTE = "These are estimates and projections. The axis does not start at zero."
NO_LABOR_FORCE = "This dataset has no rates of labor force participation."
WORK = Card(
    "compare-work",
    "Workers, older adults and immigration",
    "Workers are the labor force: residents who work or look for work. Arrivals from abroad "
    "include students and returning citizens, and those who leave are not subtracted. The ages "
    "chosen above do not apply here.",
)


def layout(dataset: Dataset) -> html.Div:
    """Return the Compare page, as it is before its callbacks fill it in."""
    controls = [ages_field(dataset), year_field(dataset), toggles(dataset)]
    cards = [
        TREND.chart(more_help=f"{caveats.what_is_known(dataset)} {caveats.about_ranges(dataset)}"),
        MAP.chart(more_help=caveats.about_map(dataset), missing=MAP.missing_data(dataset)),
        PYRAMIDS.chart(),
        COMPONENTS.chart(missing=COMPONENTS.missing_data(dataset)),
        WATERFALL.chart(below=[html.Div(id=STEPS)]),
        TABLE.table(),
        PUPILS.table(),
        LABOR_FORCE.chart(missing="" if has_labor_force(dataset) else NO_LABOR_FORCE),
        WORK.table(),
    ]
    return html.Div(
        [
            ANSWER.layout(),
            tabs(),
            html.Div(controls, className="scenario-controls"),
            html.Div(cards, className="cards"),
        ],
        className="compare-scenarios",
    )


def steps(words: Sequence[str], effects: Sequence[int]) -> html.Ul | html.P:
    """Return the waterfall's steps as a list, each with its effect."""
    if not words:
        return html.P("This scenario is the baseline, so there is no gap.", className="warning")
    return html.Ul(
        [
            html.Li([html.Span(step), html.B(f"{effect:+,}".replace("-", "−") if effect else "0")])
            for step, effect in zip(words, effects, strict=True)
        ]
    )
