"""How wrong each projection would have been, had it been made a decade before the last census."""

from collections.abc import Mapping
from typing import Any

from dash import html

from layouts import ids
from layouts.components.answer import Answer
from layouts.components.card import Card
from layouts.components.fields import dropdown, options
from layouts.words import caveats
from projection_engine import load_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.methods import offered
from projection_engine.results.accuracy import COMPARISONS, Backtest, backtest_scores
from projection_engine.scenarios.scenario import DEFAULT_METHOD

ANSWER = Answer("accuracy")
FARED = "how-it-fared"
OUTSIDE = "outside-projection"
HEADINGS = {
    "mean_gap": "Gap ± standard error",
    "weighted_gap": "Gap ± standard error",
    "recommended": "Recommended method’s error, %",
    "fixed_shares": "Fixed shares’ error, %",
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
    "The mean absolute percentage error of town totals. Shorter is better. The gray bars are "
    "yardsticks: the published projections, and three that use no demography.",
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
    picks_place=True,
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
GAPS_NOTE = (
    "Gaps are in percentage points. Above zero, Recommended did better; within two standard "
    "errors, it may be chance."
)
RERUNS_NOTE = "“Published” is the authors’ own figures. The named methods are our reruns."
COMPARISON_CARDS = {
    scored: Card(
        f"compared-{scored.replace('_', '-')}",
        title.replace("'", "’"),
        "Errors are in percent, and ignore the sign. Giving every projection the state’s true "
        "figure leaves only how well it shared people among towns.",
    )
    for scored, title in COMPARISONS.items()
}
AGE_BANDS = Card(
    "errors-by-age",
    "Ages in towns of 10,000 or more",
    "Mean errors in percent against the American Community Survey of 2020–24, whose own noise is "
    "in them. Both projections are given the survey’s town totals and county ages.",
)


def _about_the_test(scores: Mapping[str, Any]) -> list[Any]:
    """Return the prose on the ranges, the outside projection and how the test was run."""
    launch, target, held = scores["launch"], scores["target"], scores["ranges"]
    sizes = held["by_size"].values()
    ours = Backtest(scores).entry(DEFAULT_METHOD)["in_range"]
    fewest = min(e["in_range"]["towns"] for e in scores["projections"] if "in_range" in e)
    return [
        html.H2("Do the ranges hold?"),
        html.P(caveats.RANGES),
        html.P(
            "Set on earlier decades, the recommended method’s ranges held "
            f"{held['towns']:.0f}% of the towns’ {target} counts: "
            f"from {min(sizes):.0f}% to {max(sizes):.0f}% by size of town. They held "
            f"{held['by_level']['Counties']:.0f}% of counties’ totals, which all share any miss in "
            "the state’s. In towns they held "
            f"{ours['under_18']:.0f}% of the counts of children. Widened for the survey’s own "
            f"noise, they held {ours['65+']:.0f}% of its figures at 65 and over, and "
            f"{ours['75+']:.0f}% at 75 and over. Other methods are given ranges of the same "
            f"relative width, which held as few as {fewest:.0f}% of towns’ totals."
        ),
        html.H2("Beside an outside projection"),
        html.P(id=OUTSIDE),
        html.H2("How the test was run"),
        html.P(
            f"We built a dataset from nothing dated after {launch}, ran each method to {target}, "
            "and compared it with the census. The one exception is that age schedules that exist "
            "only for later years lend a shape, never a level. The census figures that we hold for "
            f"{target} split a town only into children and adults, so other ages are compared with "
            "the American Community Survey of 2020–24."
        ),
        html.P(
            "This is one decade in one state, and it tests no projection longer than ten years. "
            "The recommended method’s weights were chosen on earlier decades and other states, "
            f"but its design drew on what happened after {launch}, so the test is not "
            "blind. The scores are for the bundled data, with each method’s default options."
        ),
    ]


def _unscored_warning(dataset: Dataset) -> list[html.P]:
    """Return a warning if the dataset is not the one that was scored."""
    if dataset.fingerprint == load_dataset().fingerprint:
        return []
    warning = (
        "These scores are for the bundled data. They do not test the figures that were imported "
        "into this dataset."
    )
    return [html.P(warning, className="warning")]


def layout(dataset: Dataset) -> html.Div:
    """Return the Accuracy page, as it is before its callbacks fill it in."""
    scores = backtest_scores(dataset)
    if scores is None:
        missing = (
            "The backtest covers the bundled data only, so nothing here says how accurate these "
            "projections are. To judge them, make a dataset that starts at an earlier census, and "
            "compare its projection with a later count."
        )
        return html.Div(
            [html.H1("This dataset has not been scored"), html.P(missing)], className="prose"
        )
    reruns = (
        "Boston gross migration differs from Recommended only in Boston. Constant shares keep each "
        "town’s share of Recommended’s state total."
    )
    conclusions = [
        "Quote the range with any figure. Small towns and narrow age groups err most.",
        *(line.replace("'", "’") for line in Backtest(scores).conclusions()),
        Backtest(scores).about_permits().replace("'", "’"),
    ]
    methods = options({name: method.label for name, method in offered(dataset).items()})
    cards = [
        MEANS.chart(more_help=reruns),
        PLACE.chart(html.P(id=FARED)),
        MAP.chart(more_help=caveats.about_map(dataset), missing=MAP.missing_data(dataset)),
        *(card.table() for card in (KINDS, *COMPARISON_CARDS.values(), AGE_BANDS)),
        SCORES.table(more_help=reruns),
    ]
    return html.Div(
        [
            html.Div(
                [
                    ANSWER.layout(),
                    *_unscored_warning(dataset),
                    html.Ul([html.Li(line) for line in conclusions]),
                    dropdown(
                        "scored", "Method to show on this page", methods, kind=ids.SCORED_METHOD
                    ),
                ]
            ),
            html.Div(cards, className="cards"),
            html.Div(_about_the_test(scores), className="prose"),
        ],
        className="report accuracy",
    )
