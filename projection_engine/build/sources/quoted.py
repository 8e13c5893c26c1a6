"""Figures and lists quoted from the published reports, which the project keeps."""

import json
from typing import Any

from projection_engine.paths import REPORTS


def quoted_from(report: str) -> dict[str, Any]:
    figures: dict[str, Any] = json.loads((REPORTS / f"{report}.json").read_bytes())
    return figures
