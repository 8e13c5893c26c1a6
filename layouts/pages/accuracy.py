"""How wrong each projection would have been, had it been made a decade before the last census."""

from collections.abc import Mapping
from typing import Any

from dash import html

from layouts import ids
from layouts.components import answer
from layouts.components.card import Card
from layouts.components.grid import grid
from layouts.components.options import method_picker
from layouts.words import caveats, wording
from projection_engine import load_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.results.accuracy import backtest_scores
from projection_engine.scenarios.scenario import DEFAULT_METHOD

FARED = "how-it-fared"
OUTSIDE = "outside-projection"
SCORES_GRID = "scores-grid"
KINDS_GRID = "kinds-grid"
HEADINGS = {
    "mean": "Mean error, %",
    "median": "Median error, %",
    "weighted": "Weighted by people, %",
    "bias": "Bias, %",
    "under_18": "Towns’ under 18s, mean %",
    "county_ages": "Counties by age and sex, mean %",
    "kind": "Kind of town",
}

MEANS = Card(
    "mean-errors",
    "The average town’s error, in percent",
    "The mean absolute percentage error of town totals. Shorter is better. A method earns its "
    "keep only if it beats the last two, which use no demography.",
)
PLACE = Card(
    "place-errors",
    "Errors for this place",
    "Each projection less the census count, as a percentage of the count. One place in one "
    "decade is mostly luck: choose a method by the average.",
)
MAP = Card(
    "error-map",
    "Errors by town",
    "Blue towns were projected too high, and orange ones too low. Click a town to choose it.",
    picks_place=ids.place_picker("errors"),
)
KINDS = Card(
    "errors-by-kind",
    "Errors by kind of town",
    "Sizes are people at the launch. Community types are MAPC’s.",
)
SCORES = Card(
    "scores",
    "Every score",
    "The mean, median and weighted errors ignore the sign. The bias keeps it: above zero, the "
    "projection was too high. Blank cells are projections that gave no ages.",
)


def _how(scores: Mapping[str, Any]) -> list[Any]:
    launch, target, held = scores["launch"], scores["target"], scores["ranges"]
    sizes = held["by_size"].values()
    methods = [entry for entry in scores["projections"] if entry["kind"] == "method"]
    ours = next(entry for entry in methods if entry["name"] == DEFAULT_METHOD)
    children = min(methods, key=lambda entry: entry["under_18"]["mean"])
    ages = min(methods, key=lambda entry: entry["county_ages"]["mean"])
    fewest = min(entry["in_range"]["towns"] for entry in methods)
    return [
        html.H2("Ages are harder than totals"),
        html.P(
            "The recommended method missed the average town’s count of children by "
            f"{ours['under_18']['mean']:.1f}%, and counties’ groups of age and sex by "
            f"{ours['county_ages']['mean']:.1f}%. The best scores were "
            f"{children['under_18']['mean']:.1f}% ({children['label']}) and "
            f"{ages['county_ages']['mean']:.1f}% ({ages['label']}). For school planning, look at "
            "more than one method."
        ),
        html.H2("Do the ranges hold?"),
        html.P(caveats.RANGES),
        html.P(
            "Set on earlier decades, the recommended method’s ranges held "
            f"{held['towns']:.0f}% of the towns’ {target} counts: "
            f"from {min(sizes):.0f}% to {max(sizes):.0f}% by size of town. They held only "
            f"{held['under_18']:.0f}% of the counts of children, so take a range for children as "
            "too narrow. Other methods are given ranges of the same relative width, which held as "
            f"few as {fewest:.0f}% of towns."
        ),
        html.H2("Beside an outside projection"),
        html.P(id=OUTSIDE),
        html.H2("How the test was run"),
        html.P(
            f"We built a dataset from nothing dated after {launch}, ran each method to {target}, "
            "and compared it with the census. There are two exceptions:"
        ),
        html.Ul(
            [
                html.Li(
                    "Age schedules that exist only for later years lend a shape, never a level."
                ),
                html.Li(
                    f"Town ages in {launch - 10} are estimated from {launch} shares, so the "
                    "published methods’ town scores are approximate."
                ),
            ]
        ),
        html.P(
            "This is one decade in one state, and it tests no projection longer than ten years. "
            "The recommended method’s weights were chosen on earlier decades and other states, "
            f"but with general knowledge of {wording.period(launch, target)}, so the test is not "
            "blind. The scores are for the bundled data, with each method’s default options."
        ),
    ]


def _not_these_data(dataset: Dataset) -> list[html.P]:
    if dataset.fingerprint == load_dataset().fingerprint:
        return []
    warning = (
        "These scores are for the bundled data. They do not test the figures that were imported "
        "into this dataset."
    )
    return [html.P(warning, className="warning")]


def layout(dataset: Dataset) -> html.Div:
    scores = backtest_scores(dataset)
    if scores is None:
        lack = (
            "The backtest covers the bundled data only, so nothing here says how accurate these "
            "projections are. To judge them, make a dataset that starts at an earlier census, and "
            "compare its projection with a later count."
        )
        return html.Div(
            [html.H1("This dataset has not been scored"), html.P(lack)], className="prose"
        )
    reruns = (
        "“Published” is the authors’ own figures. The methods above it are our reruns. Boston "
        "gross migration differs from Recommended only in Boston."
    )
    cards = [
        MEANS.chart(note=reruns),
        PLACE.chart(html.P(id=FARED), note="Above zero, the projection was too high."),
        MAP.chart(note=f"Blue was too high, and orange too low. {caveats.about_map(dataset)}"),
        KINDS.frame(grid(KINDS_GRID), note="Small towns are the hardest to project."),
        SCORES.frame(grid(SCORES_GRID), note=reruns),
    ]
    return html.Div(
        [
            html.Div([answer.headline(), *_not_these_data(dataset), method_picker(dataset)]),
            html.Div(cards, className="cards"),
            html.Div(_how(scores), className="prose"),
        ],
        className="report accuracy",
    )
