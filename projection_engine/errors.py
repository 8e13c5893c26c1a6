"""The one error that users see, and the wording that points them to a fix."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_MAX_QUOTE_LENGTH = 60
_MAX_CHOICES_LISTED = 12
_MAX_PROBLEMS_LISTED = 20


class InputError(ValueError):
    """Bad input. The message names the cause and is fit to show as it is."""


def refuse_if_any(problems: Sequence[str], most: int = _MAX_PROBLEMS_LISTED) -> None:
    """Report every problem at once, a line each."""
    if problems:
        more = len(problems) - most
        tail = [f"... and {more} more."] if more > 0 else []
        raise InputError("\n".join([*problems[:most], *tail]))


def quoted(value: object) -> str:
    """A user's value for a message: in quotes, on one line, and short."""
    text = "".join(c if c.isprintable() else " " for c in str(value)[: _MAX_QUOTE_LENGTH + 1])
    return f'"{text[:_MAX_QUOTE_LENGTH]}..."' if len(text) > _MAX_QUOTE_LENGTH else f'"{text}"'


def nearest(text: object, choices: Iterable[str], cutoff: float = 0.5) -> str | None:
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(str(text)[:_MAX_QUOTE_LENGTH].casefold(), by_folded, 1, cutoff)
    return by_folded[matches[0]] if matches else None


def unknown(kind: str, given: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among the choices."""
    names = list(choices)
    message = f"No {kind} {quoted(given)}."
    if match := nearest(given, names):
        message += f" Did you mean {match}?"
    if 0 < len(names) <= _MAX_CHOICES_LISTED:
        message += f" The choices are: {', '.join(names)}."
    return InputError(message)


def checked_number(what: str, value: object, limits: tuple[float, float]) -> float:
    """The value, if it is a number within the limits."""
    low, high = limits
    span = f"from {_plain(low)} to {_plain(high)}"
    if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
        raise InputError(f"{what} must be a number {span}, not {quoted(value)}.")
    if not low <= value <= high:
        closest = _plain(low if value < low else high)
        raise InputError(
            f"{what} is {quoted(value)}, but must be {span}. The nearest valid value is {closest}."
        )
    return value


def _plain(number: float) -> str:
    return f"{number:,.10g}" if abs(number) >= 10_000 else f"{number:g}"
