"""A scenario's `schools` entry: how enrollment is projected, and the seats it is set against."""

import re
from collections.abc import Mapping
from typing import Any

from projection_engine.dataset.tables.schools import BASE_PERIODS, GRADES
from projection_engine.errors import InputError, checked_number, quoted, unknown
from projection_engine.scenarios.change import checked_name

DEFAULT_BASE_PERIOD = next(iter(BASE_PERIODS))
IMPORTED = "imported"  # the base period that is a district's own imported history
MAX_RATIO = 10
MAX_DISTRICTS, MAX_SPANS = 50, 8

_KEYS = ("public_share", "base_period", "ratios", "spans")
_GRADE = r"\s*(PK|K|\d{1,2})\s*"


def checked_schools(given: object) -> dict[str, Any]:
    """Return the entries that differ from the defaults, each in its one way of writing."""
    given = _mapping('"schools"', given)
    for key in given:
        if key not in _KEYS:
            raise unknown('"schools" entry', key, _KEYS)
    checked: dict[str, Any] = {}
    if given.get("public_share") is not None:
        checked["public_share"] = checked_number('"public_share"', given["public_share"], (0, 1))
    if (period := given.get("base_period")) not in (None, DEFAULT_BASE_PERIOD):
        if period not in (*BASE_PERIODS, IMPORTED):
            raise unknown("base period", period, [*BASE_PERIODS, IMPORTED])
        checked["base_period"] = period
    for key, check in (("ratios", _ratios), ("spans", _spans)):
        by_district = _mapping(f'"{key}"', given.get(key) or {})
        if len(by_district) > MAX_DISTRICTS:
            raise InputError(f'"{key}" may name {MAX_DISTRICTS} districts at most.')
        entries = {checked_name("A district", name): check(e) for name, e in by_district.items()}
        if entries := {name: entry for name, entry in entries.items() if entry}:
            checked[key] = entries
    return checked


def parse_grades(text: object) -> slice:
    """Return the positions of grades written as "K-5", "6 to 8" or "9"."""
    match = re.fullmatch(f"{_GRADE}(?:(?:-|–|TO){_GRADE})?", str(text).upper())
    if not match or not {match[1], match[2] or match[1]} <= set(GRADES):
        raise InputError(f'Write grades as "K-5" or "9-12", from PK to 12, not {quoted(text)}.')
    first, last = GRADES.index(match[1]), GRADES.index(match[2] or match[1])
    if first > last:
        raise InputError(f"Put the lower grade first in {quoted(text)}.")
    return slice(first, last + 1)


def grades_label(grades: slice) -> str:
    """Return "K to 5", which no spreadsheet reads as a date."""
    return " to ".join(dict.fromkeys((GRADES[grades][0], GRADES[grades][-1])))


def _mapping(what: str, given: object) -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must be an object, in curly brackets, not {quoted(given)}.")
    return given


def _ratios(given: object) -> dict[str, float]:
    ratios = {str(grade).upper(): value for grade, value in _mapping("Its ratios", given).items()}
    for grade in ratios:
        if grade not in GRADES:
            raise unknown("grade", grade, GRADES)
    return {
        grade: checked_number(f"The ratio for grade {grade}", ratios[grade], (0, MAX_RATIO))
        for grade in GRADES
        if grade in ratios
    }


def _spans(given: object) -> dict[str, int | None]:
    """Each span's seats, or None for a span that is only shown."""
    spans = _mapping("Its spans", given)
    if len(spans) > MAX_SPANS:
        raise InputError(f"A district may have {MAX_SPANS} spans of grades at most.")
    return {
        grades_label(parse_grades(grades)): None
        if seats is None
        else round(checked_number(f"The seats for grades {grades}", seats, (1, 1e6)))
        for grades, seats in spans.items()
    }
