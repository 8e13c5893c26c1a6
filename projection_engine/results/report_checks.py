"""Comparisons with published reports. The main ones are stored, to show without the sources."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace

from projection_engine.errors import InputError
from projection_engine.files import REPORTS

BUNDLED = REPORTS / "checks.json"
_VERSION = 1


@dataclass(frozen=True)
class Comparison:
    """One of our figures beside a report's, with the cause of any difference.

    `theirs` is None for a statistic of the differences, such as a correlation or a median.
    """

    method: str
    subject: str
    ours: float
    theirs: float | None
    cause: str
    decimals: int = 0
    unit: str = ""
    headline: bool = False  # shown in the dashboard
    is_change: bool = False  # a gain or a loss, of which a percentage would mean nothing

    @property
    def percent(self) -> float | None:
        """Return our difference from the report in percent, or None where that has no meaning."""
        return 100 * (self.ours / self.theirs - 1) if self.theirs and not self.is_change else None

    def text(self, value: float | None) -> str:
        """Format either figure with this comparison's decimals and unit."""
        sign, unit = "+" * self.is_change, "%" * (self.unit == "%")
        return "" if value is None else f"{value:{sign},.{self.decimals}f}{unit}"


def headlines_as_json(comparisons: Sequence[Comparison]) -> str:
    """Return the text of checks.json, which holds the comparisons that the dashboard shows."""
    rows = [asdict(replace(c, ours=round(c.ours, c.decimals))) for c in comparisons if c.headline]
    return json.dumps({"version": _VERSION, "checks": rows}, indent=2) + "\n"


def bundled_headlines() -> list[Comparison]:
    """Read the comparisons stored in checks.json."""
    stored = json.loads(BUNDLED.read_bytes())
    if stored["version"] != _VERSION:
        raise InputError(f"{BUNDLED.name} is of version {stored['version']}, not {_VERSION}.")
    known = {field.name for field in fields(Comparison)}  # an older file has more keys
    return [Comparison(**{key: row[key] for key in row.keys() & known}) for row in stored["checks"]]
