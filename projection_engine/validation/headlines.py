"""The main rows of the checks, kept with the project so that they show without the sources."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace

from projection_engine.errors import InputError
from projection_engine.paths import APP_ROOT
from projection_engine.validation.comparison import Comparison

BUNDLED = APP_ROOT / "data" / "reports" / "checks.json"
_VERSION = 1


def as_json(comparisons: Sequence[Comparison]) -> str:
    rows = [asdict(replace(c, ours=round(c.ours, c.decimals))) for c in comparisons if c.headline]
    return json.dumps({"version": _VERSION, "checks": rows}, indent=2) + "\n"


def bundled() -> list[Comparison]:
    stored = json.loads(BUNDLED.read_bytes())
    if stored["version"] != _VERSION:
        raise InputError(f"{BUNDLED.name} is of version {stored['version']}, not {_VERSION}.")
    return [Comparison(**row) for row in stored["checks"]]
