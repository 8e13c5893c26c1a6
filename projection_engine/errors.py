"""The one error that users see, and the wording that points them to a fix."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pydantic import ValidationError

_MAX_QUOTE_LENGTH = 60
_MAX_CHOICES_LISTED = 12
_MAX_PROBLEMS_LISTED = 20
_UNKNOWN_KEY_ERRORS = ("extra_forbidden", "unexpected_keyword_argument", "invalid_key")
_JSON_TYPES = {
    "array": "a list, in square brackets",
    "boolean": "true or false",
    "integer": "a whole number",
    "number": "a number",
    "object": "an object, in curly brackets",
    "string": "text",
}


class InputError(ValueError):
    """Bad input. The message names the cause and is fit to show as it is."""


def refuse_if_any(problems: Sequence[str], most: int = _MAX_PROBLEMS_LISTED) -> None:
    """Raise one InputError that lists the problems, a line each, if there are any."""
    if problems:
        more = len(problems) - most
        tail = [f"... and {more} more."] if more > 0 else []
        raise InputError("\n".join([*problems[:most], *tail]))


def quoted(value: object) -> str:
    """Return a user's value for a message: in quotes, on one line, and short."""
    text = "".join(c if c.isprintable() else " " for c in str(value)[: _MAX_QUOTE_LENGTH + 1])
    return f'"{text[:_MAX_QUOTE_LENGTH]}..."' if len(text) > _MAX_QUOTE_LENGTH else f'"{text}"'


def nearest(text: object, choices: Iterable[str], cutoff: float = 0.5) -> str | None:
    """Return the choice that is spelled most like the text, or None if none is close."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(str(text)[:_MAX_QUOTE_LENGTH].casefold(), by_folded, 1, cutoff)
    return by_folded[matches[0]] if matches else None


def unknown(kind: str, given: object, choices: Iterable[str]) -> InputError:
    """Return the error for a name that is not among the choices, with a suggestion."""
    names = list(choices)
    message = f"No {kind} {quoted(given)}."
    if match := nearest(given, names):
        message += f" Did you mean {match}?"
    if 0 < len(names) <= _MAX_CHOICES_LISTED:
        message += f" The choices are: {', '.join(names)}."
    return InputError(message)


def checked_number(what: str, value: object, limits: tuple[float, float]) -> float:
    """Return the value if it is a number within the limits. `what` starts the error message."""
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


def input_error(error: "ValidationError", schema: dict[str, Any], what: str) -> InputError:
    """Return pydantic's first complaint in our wording.

    `schema` is the model's JSON Schema, which gives the limits and choices to suggest. `what`
    names the whole input, as in "The manifest". A validator's own InputError is kept as it is.
    """
    problems = error.errors()
    # A misspelled key also makes the right one missing, and is the more useful of the two.
    problem = next((p for p in problems if p["type"] in _UNKNOWN_KEY_ERRORS), problems[0])
    kind, path, given = problem["type"], problem["loc"], problem["input"]
    if isinstance(own := problem.get("ctx", {}).get("error"), InputError):
        return own
    if kind in _UNKNOWN_KEY_ERRORS:
        return unknown("entry", path[-1], _rule_at(schema, path[:-1]).get("properties", ()))
    keys = [key for key in path if isinstance(key, str)]
    rule, name = _rule_at(schema, path), " in ".join(map(quoted, reversed(keys))) or what
    if kind == "missing":
        choices = (
            f" The choices are: {', '.join(map(str, rule['enum']))}." if "enum" in rule else ""
        )
        return InputError(f"{what} needs {name}.{choices}")
    if "enum" in rule:
        return unknown(keys[-1].replace("_", " "), given, map(str, rule["enum"]))
    if "minimum" in rule and "maximum" in rule:
        try:
            checked_number(name, given, (rule["minimum"], rule["maximum"]))
        except InputError as out_of_range:
            return out_of_range
    if kind.endswith(("_type", "_parsing", "_from_float")) and rule.get("type") in _JSON_TYPES:
        return InputError(f"{name} must be {_JSON_TYPES[rule['type']]}, not {quoted(given)}.")
    return InputError(f"{name} cannot be {quoted(given)}. {problem['msg']}.")


def _rule_at(schema: dict[str, Any], path: Sequence[str | int]) -> dict[str, Any]:
    """Return the part of a JSON Schema that describes the value at a path."""

    def resolved(rule: Any) -> dict[str, Any]:
        if not isinstance(rule, dict):
            return {}
        rule = rule.get("anyOf", [rule])[0]
        return schema["$defs"][rule["$ref"].rpartition("/")[2]] if "$ref" in rule else rule

    rule = resolved(schema)
    for key in path:
        any_member = rule.get("items", rule.get("additionalProperties"))
        members = rule.get("properties") or dict(enumerate(rule.get("prefixItems", ())))
        rule = resolved(members.get(key, any_member))
    return rule


def _plain(number: float) -> str:
    return f"{number:,.10g}" if abs(number) >= 10_000 else f"{number:g}"
