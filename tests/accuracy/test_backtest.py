from pathlib import Path

import numpy as np
import pytest

from projection_engine.methods.parts.national_trend import CARRIED_ON
from projection_engine.methods.recommended import NATIONAL_WEIGHT, TREND_WEIGHT
from projection_engine.results import accuracy
from projection_engine.validation.backtest import backtest, score
from projection_engine.validation.scorecard import as_markdown

PAGE = Path(__file__).parents[2] / "docs" / "accuracy.md"


@pytest.fixture(scope="module")
def scores(dataset):
    return accuracy.backtest_scores(dataset)


def totals(scores, name):
    return next(entry["totals"] for entry in scores["projections"] if entry["name"] == name)


def test_scores_worked_by_hand():
    # Errors of +10%, -20% and 0% on 100, 200 and 700 people.
    found = score(np.array([110.0, 160, 700]), np.array([100.0, 200, 700]))
    assert found == {"count": 3, "mean": 10, "median": 10, "weighted": 5, "bias": -3.33}


def test_the_bundled_scores_are_current(launches):
    assert accuracy.as_json(backtest(launches)) == accuracy.BUNDLED.read_text(encoding="utf-8"), (
        "run `massproj validate --out DIR`, and copy its JSON files to data/reports"
    )


def test_the_documented_scores_are_the_bundled_ones(scores):
    assert as_markdown(scores) in PAGE.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "mean", "median"),
    [("published", 6.65, 4.96), ("no-change", 6.27, 5.38), ("state-rate", 5.01, 4.04)],
)
def test_the_yardsticks_score_as_they_did_when_worked_out_apart(scores, name, mean, median):
    assert (totals(scores, name)["mean"], totals(scores, name)["median"]) == (mean, median)


def test_the_recommended_method_beats_the_published_and_naive_projections(scores):
    for other in ("published", "no-change", "state-rate"):
        for figure in ("mean", "median", "weighted"):
            assert totals(scores, "recommended")[figure] < totals(scores, other)[figure]


def test_the_methods_weights_are_those_chosen_out_of_sample(scores):
    chosen = [scores["selection"][w] for w in ("carried_on", "national_weight", "trend_weight")]
    assert chosen == [CARRIED_ON, NATIONAL_WEIGHT, TREND_WEIGHT]


def test_ranges_from_earlier_decades_hold_about_four_towns_in_five(scores):
    assert 75 <= scores["ranges"]["towns"] <= 90
    assert all(70 <= percent <= 95 for percent in scores["ranges"]["by_size"].values())
