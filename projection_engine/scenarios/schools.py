"""A scenario's `schools` entry: how enrollment is projected, and how many seats there are."""

import re
from functools import partial
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, field_validator

from projection_engine.dataset.tables.schools import BASE_PERIODS, GRADES
from projection_engine.errors import InputError, quoted, unknown
from projection_engine.scenarios.change import checked_name
from projection_engine.validators import Entries, at_most, between, one_of

DEFAULT_BASE_PERIOD = next(iter(BASE_PERIODS))
IMPORTED = "imported"  # the base period that is a district's own imported history
MAX_RATIO = 10
MAX_DISTRICTS, MAX_SPANS = 50, 8

_GRADE = r"\s*(PK|K|\d{1,2})\s*"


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
    """Return a label such as "K to 5". A spreadsheet would read "6-8" as a date."""
    return " to ".join(dict.fromkeys((GRADES[grades][0], GRADES[grades][-1])))


def _grade(given: object) -> str:
    if (grade := str(given).upper()) not in GRADES:
        raise unknown("grade", grade, GRADES)
    return grade


def _in_grade_order(ratios: dict[str, float]) -> dict[str, float]:
    return {grade: ratios[grade] for grade in GRADES if grade in ratios}


_District = Annotated[str, BeforeValidator(partial(checked_name, "A district"))]
_Ratios = Annotated[
    dict[Annotated[str, BeforeValidator(_grade)], Annotated[float, between(0, MAX_RATIO)]],
    AfterValidator(_in_grade_order),
]
_Grades = Annotated[str, BeforeValidator(lambda text: grades_label(parse_grades(text)))]
_Seats = Annotated[float, between(1, 1e6), AfterValidator(round)]
# A span without seats is only shown.
_Spans = Annotated[dict[_Grades, _Seats | None], at_most(MAX_SPANS, "A district", "spans")]
_FEW_DISTRICTS = at_most(MAX_DISTRICTS, "A school setting", "districts")


class Schools(Entries):
    """How enrollment is projected, and each district's own ratios, grade spans and seats."""

    public_share: Annotated[float, between(0, 1)] | None = None
    base_period: Annotated[str, one_of([*BASE_PERIODS, IMPORTED])] | None = DEFAULT_BASE_PERIOD
    ratios: Annotated[dict[_District, _Ratios], _FEW_DISTRICTS] | None = None
    spans: Annotated[dict[_District, _Spans], _FEW_DISTRICTS] | None = None

    @field_validator("ratios", "spans")
    @classmethod
    def _drop_empty(cls, by_district: dict[str, Any] | None) -> dict[str, Any]:
        return {name: entry for name, entry in (by_district or {}).items() if entry}
