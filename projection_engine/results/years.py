"""Read a list of years as people type it."""

import re

from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError, quoted
from projection_engine.results.interpolation import checked_year

_SPAN = re.compile(r"(\d{4})(?:\s*-\s*(\d{4}))?")


def parse_years(text: str, dataset: Dataset) -> list[int]:
    """Parse 2027,2030 or 2025-2035. A span's ends are checked before it is expanded."""
    years: set[int] = set()
    for part in text.split(","):
        if not (match := _SPAN.fullmatch(part.strip())):
            raise InputError(f"Write years as 2027,2030 or 2025-2035, not {quoted(text)}.")
        first, last = sorted((int(match[1]), int(match[2] or match[1])))
        years.update(range(checked_year(dataset, first), checked_year(dataset, last) + 1))
    return sorted(years)
