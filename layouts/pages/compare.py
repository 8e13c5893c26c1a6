"""The open scenarios side by side, for one place."""

from collections.abc import Sequence

from dash import html

from layouts import ids
from layouts.components import answer, scenario_tabs, toggles
from layouts.components.card import Card
from layouts.components.fields import ages_field, year_field
from layouts.components.grid import grid
from layouts.view import has_housing
from layouts.words import caveats
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.stand_ins import VITAL
from projection_engine.results.tables import unsplit_migration

HINT = "compare-hint"
PROBLEMS = "compare-problems"
GRID = "compare-grid"
STEPS = "compare-steps"
MAP_NOTE = "compare-map-note"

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
    "Gap from the baseline, by town",
    "Blue towns have more people than in the baseline and orange towns have fewer. Choose "
    "another scenario at the top of the page to map it.",
    picks_place=ids.place_picker("compare-map"),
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
    "Tables hold whole people so that they add up. They are not known to the person.",
)


def layout(dataset: Dataset) -> html.Div:
    homes = f"Households are of all ages, and homes needed run from {dataset.launch_year}."
    top = [
        answer.headline(),
        html.P(id=HINT, className="difference"),
        scenario_tabs.tabs(),
        html.Span("Change this scenario, across the state", className="field-label"),
        toggles.compact(dataset),
        html.Div([ages_field(dataset), year_field(dataset)], className="compare-controls"),
        html.P(id=PROBLEMS, className="warning"),
        *answer.cautions(),
    ]
    cards = [
        TREND.chart(
            note="The axis is fitted to the lines, so that the gaps show. Any band is the "
            "80% range of the scenario that is open. " + caveats.what_is_known(dataset)
        ),
        MAP.advice(dataset)
        or MAP.chart(
            html.P(id=MAP_NOTE, className="warning"),
            note="Click a town to choose it. The end colors include values beyond them. "
            + caveats.about_map(dataset),
        ),
        PYRAMIDS.chart(),
        COMPONENTS.advice(dataset)
        or COMPONENTS.chart(
            note=unsplit_migration(dataset) or "The split of migration into flows is an estimate."
        ),
        WATERFALL.chart(html.Div(id=STEPS), note="Each change counts given those above it."),
        TABLE.frame(grid(GRID), note=homes if has_housing(dataset) else ""),
    ]
    return html.Div([html.Div(top), html.Div(cards, className="cards")], className="report compare")


def steps(words: Sequence[str], effects: Sequence[int]) -> html.Ul | html.P:
    if not words:
        return html.P("This scenario is the baseline, so there is no gap.", className="warning")
    return html.Ul(
        [
            html.Li([html.Span(step), html.B(f"{effect:+,}".replace("-", "−") if effect else "0")])
            for step, effect in zip(words, effects, strict=True)
        ]
    )
