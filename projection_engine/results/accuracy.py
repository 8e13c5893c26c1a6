"""Read and summarize the backtest's stored scores, which validation/backtest.py computes."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN, Place
from projection_engine.files import REPORTS
from projection_engine.scenarios.scenario import DEFAULT_METHOD

FORMAT_VERSION = 1
BUNDLED = REPORTS / "accuracy.json"
CONSTANT_SHARES = "constant-shares"
FIGURES = ("mean", "median", "weighted", "bias")
# What each comparison scores. All but the first are given the state's true figure.
COMPARISONS = {
    "totals": "Town totals, as projected",
    "given_state": "Town totals, given the state's",
    "under_18_given_state": "Towns' children, given the state's",
}
COMPARED = {
    "mean": "Mean error",
    "mean_gap": "Gap from Recommended",
    "mean_se": "Its standard error",
    "weighted": "Weighted error",
    "weighted_gap": "Weighted gap",
    "weighted_se": "Its standard error",
}
_CLEAR_GAP = 2  # standard errors
_SMALLEST_STORED = 0.01  # scores are rounded to this
_BETTER, _WORSE = "better than", "worse than"


def backtest_scores(dataset: Dataset) -> dict[str, Any] | None:
    """Return the stored scores, or None if the dataset's towns are not those that were scored."""
    scores = _bundled()
    same = scores["town_ids"] == [town.id for town in dataset.places.at_level(TOWN)]
    return scores if same else None


@dataclass(frozen=True)
class Backtest:
    """The scores as tables. Errors are in percent, and above zero where a projection was high."""

    scores: Mapping[str, Any]

    def entry(self, name: str) -> Mapping[str, Any]:
        """Return the scores of the projection with this name."""
        return next(entry for entry in self.scores["projections"] if entry["name"] == name)

    def by_projection(self) -> pd.DataFrame:
        """Return each projection's errors in town totals, children and county ages."""
        return pd.DataFrame(
            {
                "projection": entry["label"],
                **{figure: entry["totals"][figure] for figure in FIGURES},
                **{ages: entry.get(ages, {}).get("mean") for ages in ("under_18", "county_ages")},
            }
            for entry in self.scores["projections"]
        )

    def comparison(self, scored: str) -> pd.DataFrame:
        """Return each projection beside the recommended method, for one of COMPARISONS."""
        return pd.DataFrame(
            {"projection": entry["label"], **{figure: entry[scored][figure] for figure in COMPARED}}
            for entry in self.scores["projections"]
            # Given the state's total, the other naive projections are constant shares too.
            if scored == "totals"
            or entry["name"] == CONSTANT_SHARES
            or (scored in entry and entry["kind"] != "naive")
        )

    def by_age_band(self) -> pd.DataFrame:
        """Return the recommended method's mean errors against the survey, beside fixed shares."""
        ours = self.entry(DEFAULT_METHOD)["age_bands"]
        return pd.DataFrame(
            {
                "age": band.replace("-", " to ").replace("+", " and over"),
                "recommended": ours[band]["mean"],
                "fixed_shares": fixed["mean"],
                "mean_gap": fixed["mean_gap"],
                "mean_se": fixed["mean_se"],
            }
            for band, fixed in self.entry(CONSTANT_SHARES)["age_bands"].items()
        )

    def conclusions(self) -> list[str]:
        """Say how the recommended method did against simpler and published projections."""
        shares, published = self.entry(CONSTANT_SHARES), self.entry("published")
        verdicts = [_verdict(band, "mean") for band in shares["age_bands"].values()]
        by_age = (
            "Its towns' ages were clearly better than fixed shares of the county in "
            f"{verdicts.count(_BETTER) or 'none'} of {len(verdicts)} age bands, "
            f"and clearly worse in {verdicts.count(_WORSE) or 'none'}."
        )
        totals = (
            f"Given the state's true total, the recommended method's town totals were "
            f"{_verdicts(shares['given_state'], 'constant shares of the state')}. They were "
            f"{_verdicts(published['given_state'], 'the published projections')}."
        )
        children = (
            "Given the state's true number of children, its towns' children were "
            f"{_verdicts(shares['under_18_given_state'], 'constant shares')}."
        )
        return [totals, children, by_age]

    def about_permits(self) -> str:
        """Say how well a projection that is led by a total of homes would have done."""
        launch, target = self.scores["launch"], self.scores["target"]
        ours, shares = (self.entry(n)["given_state"] for n in (DEFAULT_METHOD, CONSTANT_SHARES))
        return (
            f"Given each town's building permits of {launch} to {target - 1} and the state's true "
            f"total, a housing-led projection missed the average town's {target} count by "
            f"{self.scores['given_permits']['mean']:.1f}%. Without the permits it missed by "
            f"{ours['mean']:.1f}%, and constant shares by {shares['mean']:.1f}%."
        )

    def children_of(self, name: str, place: Place) -> tuple[int, int]:
        """Return a place's counted and projected people under 18."""
        counted, projected = self.scores["counted_children"], self.entry(name)["children"]
        return self._sum(counted, place), self._sum(projected, place)

    def older_errors_of(self, name: str, place: Place) -> dict[str, int]:
        """Return percent errors against the survey, by age band. A user's own area has none."""
        if place.id not in self.scores["place_ids"]:
            return {}
        at = self.scores["place_ids"].index(place.id)
        by_band = self.entry(name)["older_errors"].items()
        return {band: errors[at] for band, errors in by_band if errors[at] is not None}

    def by_kind_of_town(self, name: str) -> pd.DataFrame:
        """Return a projection's errors by size and type of town."""
        entry = self.entry(name)
        return pd.DataFrame(
            {"kind": kind, "towns": score["count"], **{f: score[f] for f in FIGURES}}
            for kind, score in {**entry["by_size"], **entry["by_type"]}.items()
        )

    def by_town(self, name: str) -> pd.DataFrame:
        """Return each town's count, projection and error under one projection."""
        counted = np.array(self.scores["counted"])
        frame = pd.DataFrame({"counted": counted, "projected": self.entry(name)["towns"]})
        return _with_errors(frame)

    def of_place(self, place: Place) -> pd.DataFrame:
        """Return a place's count, projection and error under every projection."""
        rows = [
            (
                entry["label"],
                self._sum(self.scores["counted"], place),
                self._sum(entry["towns"], place),
            )
            for entry in self.scores["projections"]
        ]
        return _with_errors(pd.DataFrame(rows, columns=["projection", "counted", "projected"]))

    def range_of(self, place: Place) -> list[int] | None:
        """Return the recommended method's 80% range for a place, or None for a user's own area."""
        return self.scores["ranges"]["places"].get(place.id)

    @staticmethod
    def _sum(by_town: list[int], place: Place) -> int:
        return int(np.array(by_town)[place.towns].sum())


def _verdict(score: Mapping[str, float], figure: str) -> str:
    """Say how the recommended method did against the projection with this score."""
    gap = score[f"{figure}_gap"]
    if abs(gap) <= _CLEAR_GAP * max(score[f"{figure}_se"], _SMALLEST_STORED):
        return "about as good as"
    return _BETTER if gap > 0 else _WORSE


def _verdicts(score: Mapping[str, float], other: str) -> str:
    """Word the mean and weighted comparisons with another projection, once if they agree."""
    mean, weighted = _verdict(score, "mean"), _verdict(score, "weighted")
    if mean == weighted:
        return f"{mean} {other}"
    return f"{mean} {other} for the average town, and {weighted} them when weighted by people"


def _with_errors(frame: pd.DataFrame) -> pd.DataFrame:
    error = frame["projected"] - frame["counted"]
    return frame.assign(error=error, error_percent=(100 * error / frame["counted"]).round(1) + 0.0)


def as_json(scores: dict[str, Any]) -> str:
    """Return the scores as JSON with a line for each entry, which keeps diffs readable."""

    def line(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))

    entries = (
        f'"{key}":[\n' + ",\n".join(map(line, value)) + "\n]"
        if key == "projections"
        else f'"{key}":{line(value)}'
        for key, value in scores.items()
    )
    return "{\n" + ",\n".join(entries) + "\n}\n"


@cache
def _bundled() -> dict[str, Any]:
    return json.loads(BUNDLED.read_bytes())
