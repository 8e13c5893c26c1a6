import runpy
from pathlib import Path

import numpy as np
import pytest

from projection_engine.methods.parts.counties import carried_on
from projection_engine.methods.recommended import TREND_WEIGHT
from projection_engine.results import accuracy
from projection_engine.validation.backtest import backtest
from projection_engine.validation.scoring import compared, given_total, score

GENERATOR = Path(__file__).parents[2] / "docs" / "generate.py"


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


def test_the_figures_in_the_manual_and_the_readme_are_the_bundled_ones():
    for path, text in runpy.run_path(str(GENERATOR))["pages_with_figures"]().items():
        assert path.read_text(encoding="utf-8") == text, "Run docs/generate.py"


def test_a_gap_and_its_standard_error_worked_by_hand():
    # Errors of 10, 20 and 0 against 0, 0 and 0: a standard deviation of 10, over the root of 3.
    actual = np.array([100.0, 200, 700])
    found = compared(np.array([110.0, 160, 700]), actual, actual)
    assert (found["mean_gap"], found["mean_se"]) == (10, 5.77)
    # Weighted deviations from 5 are 0.5, 3 and -3.5, and 21.5 x 3/2 is the square of 5.68.
    assert (found["weighted_gap"], found["weighted_se"]) == (5, 5.68)


def test_only_a_gap_of_over_two_standard_errors_is_called_better_or_worse():
    def gaps(mean, weighted):
        return {"mean_gap": mean, "mean_se": 0.1, "weighted_gap": weighted, "weighted_se": 0.1}

    shares = {
        "name": "constant-shares",
        "given_state": gaps(0.19, -0.19),
        "under_18_given_state": gaps(0.3, 0),
        "age_bands": {"0-14": gaps(0.3, 0), "15-24": gaps(0.1, 0), "25+": gaps(0.5, 0)},
    }
    published = {"name": "published", "given_state": gaps(-0.3, -0.3)}
    totals, children, ages = accuracy.Backtest({"projections": [shares, published]}).conclusions()
    assert "were about as good as constant shares" in totals
    assert "were worse than the published projections." in totals
    assert "better than constant shares for the average town, and about as good as" in children
    assert ages.endswith("in 2 of 3 age bands, and clearly worse in none.")


def test_given_the_true_total_only_shares_can_be_wrong():
    assert given_total(np.array([10.0, 30]), np.array([50.0, 150])).tolist() == [50, 150]


def test_constant_shares_score_as_they_did_when_worked_out_apart(scores):
    shares = accuracy.Backtest(scores).entry("constant-shares")
    children = shares["under_18_given_state"]
    found = [shares["given_state"]["mean"], children["mean"], children["weighted"]]
    assert found == pytest.approx([5.3, 11.7, 7.3], abs=0.05)
    by_band = [band["mean"] for band in shares["age_bands"].values()]
    assert by_band == pytest.approx([8.9, 10.4, 8.0, 9.0, 9.5, 11.1, 15.2], abs=0.1)


@pytest.mark.parametrize(
    ("name", "mean", "median"),
    [("published", 6.65, 4.96), ("no-change", 6.27, 5.38), ("state-rate", 5.01, 4.04)],
)
def test_the_yardsticks_score_as_they_did_when_worked_out_apart(scores, name, mean, median):
    assert (totals(scores, name)["mean"], totals(scores, name)["median"]) == (mean, median)


@pytest.mark.parametrize("view", ["totals", "given_state"])
@pytest.mark.parametrize("other", ["published", "constant-shares", "no-change", "state-rate"])
def test_no_yardstick_is_clearly_better_at_town_totals(scores, other, view):
    theirs = accuracy.Backtest(scores).entry(other)[view]
    for figure in ("mean", "weighted"):
        assert theirs[f"{figure}_gap"] > -2 * theirs[f"{figure}_se"]


def test_the_backtests_weights_are_those_chosen_before_its_launch(scores, launches):
    chosen = [scores["selection"][weight] for weight in ("carried_on", "trend_weight")]
    assert chosen == [carried_on(launches.dataset(2010, as_of=2010)), TREND_WEIGHT]


def test_ranges_from_earlier_decades_hold_about_four_towns_in_five(scores):
    assert 75 <= scores["ranges"]["towns"] <= 90


LARGE_TOWNS_MISSED = pytest.mark.xfail(reason="large towns share the 4% miss in the state's total")
OLDER_TOO_WIDE = pytest.mark.xfail(reason="its errors come from a simpler projection than ours")


@pytest.mark.parametrize(
    "size",
    [
        "Under 2,500",
        "2,500 to 9,999",
        "10,000 to 24,999",
        pytest.param("25,000 or more", marks=LARGE_TOWNS_MISSED),
    ],
)
def test_ranges_hold_about_four_towns_in_five_at_each_size(scores, size):
    assert 70 <= scores["ranges"]["by_size"][size] <= 95


@pytest.mark.parametrize("ages", ["under_18", pytest.param("65+", marks=OLDER_TOO_WIDE), "75+"])
def test_ranges_by_age_hold_about_four_towns_in_five(scores, ages):
    assert 75 <= accuracy.Backtest(scores).entry("recommended")["in_range"][ages] <= 90
