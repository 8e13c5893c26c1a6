"""The table within a sheet: its header, and its rows without titles, totals and footnotes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from projection_engine.errors import quoted
from projection_engine.importing.reading import cells, headings
from projection_engine.importing.reading.sheets import MOST_TITLE_ROWS, Row, Sheet
from projection_engine.importing.report import Report, some

_FOOTNOTE = re.compile(r"(sources?|notes?)\b|[#*`]|--", re.IGNORECASE)
_WORDS_OF_A_NOTE = 4


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    header: Row
    rows: list[tuple[int, Row]]  # by the number that a spreadsheet shows; as wide as the header
    title: str = ""
    footnotes: tuple[str, ...] = ()

    @cached_property
    def roles(self) -> dict[str, int]:
        """The first column of each role."""
        found = [(headings.role(heading), at) for at, heading in enumerate(self.header)]
        return {role: at for role, at in reversed(found) if role}

    def column(self, form: str) -> int | None:
        """The first column whose heading has this form."""
        matches = (at for at, h in enumerate(self.header) if re.fullmatch(form, cells.words(h)))
        return next(matches, None)

    def at(self, row: int) -> str:
        return f"{self.name}, row {row}"

    def about_cell(self, row: int, column: int, text: str, why: object) -> str:
        return f"{self.at(row)}: {quoted(text)} under {quoted(self.header[column])} {why}."


def find_table(sheet: Sheet, report: Report) -> Table | None:
    top = sheet.rows[:MOST_TITLE_ROWS]
    scores = [_score(row) for row in top]
    if not any(known for known, _ in scores):
        return None
    at = scores.index(max(scores))
    header = top[at]
    while not header[-1]:
        header = header[:-1]
    header = _with_groups(header, top[at - 1] if at else [])
    rows, footnotes, lone = [], [], []
    for number, row in _filled(sheet, at + 1):
        if note := _footnote(row, header):
            footnotes.append(note)
            lone += [number] * _may_be_a_place(note, footnotes)
        elif any(row[len(header) :]):
            report.problem(
                f"{sheet.name}, row {number} has more cells than the header. Name every column, "
                "and put quotes around numbers and names that hold a comma."
            )
        elif not _repeats_header(row):
            rows.append((number, (row + [""] * (len(header) - len(row)))[: len(header)]))
    if lone:
        report.note(f"{sheet.name}: left out rows with only a label in them: {some(lone)}.")
    title = " ".join(cell for row in top[:at] for cell in row if cell)
    return Table(sheet.name, header, rows, title, tuple(footnotes))


def _score(row: Row) -> tuple[int, int]:
    """A header names a place or a measure; a row of data may look like ages and years."""
    roles = {headings.role(cell) for cell in row} - {None}
    numbers = [found for cell in row if (found := headings.figures(cell))]
    filled = sum(map(bool, row))
    is_header = roles & set(headings.PLACE_ROLES) or (roles and any(f.measure for f in numbers))
    # data.census.gov has a row of codes, and then one of their labels.
    codes = sum(bool(headings.CENSUS_VARIABLE.fullmatch(cell.upper())) for cell in row)
    known = len(roles) + len(numbers) + 2 * codes
    return (known, filled) if is_header and filled > 1 else (0, 0)


def _footnote(row: Row, header: Row) -> str:
    given = [cell for cell in row if cell]
    notes = [cell for cell, heading in zip(row, header, strict=False) if heading == "Notes"]
    if len(given) <= 2 and len(header) > 2 and any(notes) and notes[0] != "Total":
        return notes[0]  # as CDC WONDER writes them
    if _FOOTNOTE.match(given[0]) and len(given) < min(len(header), 3):
        return " ".join(given)
    # In two columns, a short lone cell is a place that lacks its value.
    lacks_value = len(row) >= len(header) == 2 and len(given[0].split()) < _WORDS_OF_A_NOTE
    is_label = len(given) == 1 and any(map(str.isalpha, given[0]))
    return given[0] if is_label and not lacks_value else ""


def _may_be_a_place(note: str, footnotes: list[str]) -> bool:
    is_short = len(note.split()) < _WORDS_OF_A_NOTE
    return is_short and not _FOOTNOTE.match(note) and not _FOOTNOTE.match(footnotes[0])


def _repeats_header(row: Row) -> bool:
    """As when files are joined, or data.census.gov follows its codes with their labels."""
    return sum(bool(headings.role(cell)) for cell in row if cell[:1].isalpha()) >= 2


def _filled(sheet: Sheet, start: int) -> Iterator[tuple[int, Row]]:
    numbered = enumerate(sheet.rows[start:], start + 1)
    return ((number, row) for number, row in numbered if any(row))


def _with_groups(header: Row, above: Row) -> Row:
    """Where headings repeat, a row above such as "Male ... Female" tells them apart."""
    if len(set(header)) == len(header):
        return header
    joined, group = [], ""
    for at, heading in enumerate(header):
        label = above[at] if at < len(above) else ""
        group = label if headings.figures(label) else "" if label else group
        own = headings.figures(heading)
        joined.append(f"{group} {own.age or heading}" if own and group else heading)
    return joined
