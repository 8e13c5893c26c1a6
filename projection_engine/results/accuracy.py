"""The backtest's scores, as `massproj validate` wrote them. validation/backtest.py has the form."""

import json
from functools import cache
from typing import Any

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN
from projection_engine.paths import APP_ROOT

FORMAT_VERSION = 1
BUNDLED = APP_ROOT / "data" / "reports" / "accuracy.json"


def backtest_scores(dataset: Dataset) -> dict[str, Any] | None:
    """None for a dataset of other towns than those scored."""
    scores = _bundled()
    same = scores["town_ids"] == [town.id for town in dataset.places.at_level(TOWN)]
    return scores if same else None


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
