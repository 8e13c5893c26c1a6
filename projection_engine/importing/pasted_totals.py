"""Read another projection's totals, as copied from a spreadsheet or a report."""

import re

from projection_engine.errors import InputError, quoted

MAX_TEXT_LENGTH = 10_000

_NUMBER = r"(?:\d{1,3}(?:,\d{3})+|\d{1,10})(?:\.\d+)?(?!\d)"
_BETWEEN = " \t\xa0,;:|\"'"
_LABEL = re.compile(r"\D*[^\W\d_][.)]?")
_EXAMPLE = 'Write a year and a total on each line, such as "2030 40,100".'


def _numbers(line: str, number: int) -> list[float]:
    """Parse a line's numbers. It may start with a label, such as a town's name."""
    label = _LABEL.match(line)
    cells = line[label.end() :] if label else line
    if re.sub(_NUMBER, "", cells).strip(_BETWEEN) or re.search(r"\d{11}", cells):
        raise InputError(f"Line {number}, {quoted(line)}, holds more than numbers. {_EXAMPLE}")
    return [float(cell.replace(",", "")) for cell in re.findall(_NUMBER, cells)]


def _is_year(number: float) -> bool:
    return number.is_integer() and 1900 <= number <= 2200


def _pairs(rows: dict[int, list[float]]) -> list[tuple[float, float]]:
    """Return each year with its total, from two rows or two columns."""
    first, *rest = rows.values()
    across = len(rest) == 1 and all(map(_is_year, first))
    if across and (len(first) != 2 or not _is_year(rest[0][0])):
        if len(first) != len(rest[0]):
            raise InputError(
                f"The row of years has {len(first)} and that of totals {len(rest[0])}."
            )
        return list(zip(first, rest[0], strict=True))
    for number, row in rows.items():
        if len(row) != 2 or not _is_year(row[0]):
            raise InputError(f"Line {number} is not one year and one total. {_EXAMPLE}")
    return [(year, total) for year, total in rows.values()]


def read_totals(text: str) -> dict[int, int]:
    """Parse people by year from two columns or two rows. Lines with no digits are headings."""
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(f"Paste one place's totals, in {MAX_TEXT_LENGTH:,} characters at most.")
    lines = enumerate(text.splitlines(), 1)
    rows = {at: _numbers(line, at) for at, line in lines if re.search(r"\d", line)}
    if not rows:
        raise InputError(f"There are no totals to show. {_EXAMPLE}")
    totals: dict[int, int] = {}
    for year, total in _pairs(rows):
        if year in totals:
            raise InputError(f"The year {year:.0f} is there twice. Paste one series.")
        totals[int(year)] = round(total)
    return dict(sorted(totals.items()))
