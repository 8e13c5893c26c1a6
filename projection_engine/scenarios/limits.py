"""How large a scenario may be: far above real use, and quick to refuse."""

from projection_engine.errors import InputError, quoted

MOST_CHANGES = 100
MOST_AREAS = 50
MOST_PLACES = 5_000  # in one change or area
LONGEST_NAME = 120
MOST_BYTES = 500_000


def checked_name(what: str, name: object) -> str:
    if not isinstance(name, str):
        raise InputError(f"{what} must be text, not {quoted(name)}.")
    if len(name) > LONGEST_NAME:
        raise InputError(f"{what} may have {LONGEST_NAME} characters, and has {len(name):,}.")
    if any(ord(c) < 32 or 0xD800 <= ord(c) <= 0xDFFF or c in "\ufffe\uffff" for c in name):
        raise InputError(f"{what} must be one line of plain text: {quoted(name)}.")
    return name
