"""Parse the numbers, years and ages that a visitor types in a form."""

import re

from projection_engine import InputError
from projection_engine.dataset.ages import EVERYONE, AgeBand, parse_band
from projection_engine.dataset.model import Dataset
from projection_engine.errors import checked_number, quoted

_NUMBER = re.compile(r"-?(\d{1,3}(,\d{3})+|\d*)(\.\d+)?")
# The engine names a change's entries as a file spells them.
_LABELS = {'"from"': "The first year", '"to"': "The last year", '"places"': "places"}


def is_blank(given: object) -> bool:
    return given is None or not str(given).strip()


def number(what: str, given: object, limits: tuple[float, float], *, whole: bool = False) -> float:
    """Parse a number within limits. `what` names the field in an error."""
    if is_blank(given):
        raise InputError(f"{what} is empty. Type a number.")
    text = str(given).strip().replace("−", "-")
    if text == "-" or not _NUMBER.fullmatch(text):
        raise InputError(f"{what} must be a number, such as 25 or 1.8, not {quoted(given)}.")
    value = float(text.replace(",", ""))
    checked = checked_number(what, int(value) if value.is_integer() else value, limits)
    if whole and checked % 1:
        raise InputError(f"{what} must be a whole number, not {checked}.")
    return checked


def format_number(value: float | None) -> str:
    """Return a number as a box should show it."""
    return "" if value is None else f"{value:.12f}".rstrip("0").rstrip(".")


def year(what: str, given: object, limits: tuple[int, int]) -> int | None:
    """Parse a year within limits. Return None for an empty box."""
    return None if is_blank(given) else int(number(what, given, limits, whole=True))


def ages(given: object, dataset: Dataset) -> AgeBand:
    """Parse an age band. An empty box means everyone."""
    return EVERYONE if is_blank(given) else parse_band(given, dataset.ages)


def error_message(error: InputError) -> str:
    """Return the reason for a refusal, with a change's entries named as a form names them."""
    reason = re.sub(r"^Change \d+: ", "", str(error))
    for entry, label in _LABELS.items():
        reason = reason.replace(entry, label)
    return reason
