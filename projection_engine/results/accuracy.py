"""The backtest's scores, as `massproj validate` wrote them. validation/backtest.py has the form."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN, Place
from projection_engine.paths import REPORTS

FORMAT_VERSION = 1
BUNDLED = REPORTS / "accuracy.json"
FIGURES = ("mean", "median", "weighted", "bias")


def backtest_scores(dataset: Dataset) -> dict[str, Any] | None:
    """None for a dataset of other towns than those scored."""
    scores = _bundled()
    same = scores["town_ids"] == [town.id for town in dataset.places.at_level(TOWN)]
    return scores if same else None


@dataclass(frozen=True)
class Backtest:
    """The scores as tables. Errors are in percent, and above zero where a projection was high."""

    scores: Mapping[str, Any]

    def entry(self, name: str) -> Mapping[str, Any]:
        return next(entry for entry in self.scores["projections"] if entry["name"] == name)

    def by_projection(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "projection": entry["label"],
                **{figure: entry["totals"][figure] for figure in FIGURES},
                **{ages: entry.get(ages, {}).get("mean") for ages in ("under_18", "county_ages")},
            }
            for entry in self.scores["projections"]
        )

    def by_kind_of_town(self, name: str) -> pd.DataFrame:
        entry = self.entry(name)
        return pd.DataFrame(
            {"kind": kind, "towns": score["count"], **{f: score[f] for f in FIGURES}}
            for kind, score in {**entry["by_size"], **entry["by_type"]}.items()
        )

    def by_town(self, name: str) -> pd.DataFrame:
        counted = np.array(self.scores["counted"])
        frame = pd.DataFrame({"counted": counted, "projected": self.entry(name)["towns"]})
        return _with_errors(frame)

    def of_place(self, place: Place) -> pd.DataFrame:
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
        """The recommended method's. None for a visitor's own area."""
        return self.scores["ranges"]["places"].get(place.id)

    @staticmethod
    def _sum(by_town: list[int], place: Place) -> int:
        return int(np.array(by_town)[place.towns].sum())


def _with_errors(frame: pd.DataFrame) -> pd.DataFrame:
    error = frame["projected"] - frame["counted"]
    return frame.assign(error=error, error_percent=(100 * error / frame["counted"]).round(1) + 0.0)


def as_json(scores: dict[str, Any]) -> str:
    """A line for each entry, so that a change of score reads well in a diff."""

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
