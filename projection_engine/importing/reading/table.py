"""Find the table within a sheet: its header, and its rows without titles and footnotes."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import cells, headings
from projection_engine.importing.reading.cells import T
from projection_engine.importing.reading.sheets import MAX_TITLE_ROWS, Row, Sheet
from projection_engine.importing.report import Report, some

_FOOTNOTE = re.compile(r"(sources?|notes?)\b|[#*`]|--", re.IGNORECASE)
_WORDS_OF_A_NOTE = 4
# These start our own tables, in which a row for "state" can look like a header.
RESULT_HEADINGS = ["place_id", "place"]
TOO_MANY_CELLS = (
    "has more cells than the header. Name every column, and put quotes around numbers and names "
    "that hold a comma."
)
_SOURCE = re.compile(r"(sources?|notes?) ?:", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Table:
    """A header and its rows, with the title above and the footnotes below."""

    name: str
    header: Row
    rows: list[tuple[int, Row]]  # by the number that a spreadsheet shows; as wide as the header
    title: str = ""
    footnotes: tuple[str, ...] = ()

    @cached_property
    def roles(self) -> dict[str, int]:
        """Return the first column of each role. A bare "name" gives way to a column of towns."""
        order = sorted(range(len(self.header)), key=lambda at: self.header[at].lower() == "name")
        found = [(headings.role(self.header[at]), at) for at in order]
        return {role: at for role, at in reversed(found) if role}

    @cached_property
    def place_columns(self) -> dict[str, int]:
        return {role: at for role, at in self.roles.items() if role in headings.PLACE_ROLES}

    def column(self, form: str) -> int | None:
        """Return the first column whose heading matches this pattern."""
        matches = (at for at, h in enumerate(self.header) if re.fullmatch(form, cells.words(h)))
        return next(matches, None)

    def cells(self, column: int) -> list[str]:
        return [row[column] for _, row in self.rows]

    def without(self, columns: Collection[int]) -> "Table":
        """Return the table with these columns' headings blank, so that no reader takes them."""
        return replace(
            self, header=["" if at in columns else h for at, h in enumerate(self.header)]
        )

    def unused(self, columns: Collection[int]) -> list[str]:
        """Return the quoted headings that have no role and are not among these columns."""
        used = {*columns, *self.roles.values()}
        return [quoted(h) for at, h in enumerate(self.header) if h and at not in used]

    def at(self, row: int) -> str:
        return f"{self.name}, row {row}"

    def parsed(self, number: int, row: Row, column: int, parse: Callable[[str], T]) -> T:
        """Parse a cell, and name its row and column in any error."""
        try:
            return parse(row[column])
        except InputError as error:
            cell = f"{quoted(row[column])} under {quoted(self.header[column])}"
            raise InputError(f"{self.at(number)}: {cell} {error}.") from error


def find_table(sheet: Sheet, report: Report) -> Table | None:
    """Return the table under the row that looks most like a header, if any does."""
    top = sheet.rows[:MAX_TITLE_ROWS]
    scores = [_score(row) for row in top]
    if not any(known for known, _ in scores):
        return None
    at, written, above = _header_rows(top, scores)
    header = _with_groups(written, above)
    return table_under(sheet, at, report, header, written)


def header_row(sheet: Sheet, *forms: str) -> int | None:
    """Return the position of the first row that has a heading of each of these forms."""
    for at, row in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
        if all(any(re.fullmatch(form, cell, re.IGNORECASE) for cell in row) for form in forms):
            return at
    return None


def table_under(
    sheet: Sheet, at: int, report: Report, header: Row | None = None, written: Row | None = None
) -> Table:
    """Return the table under row `at`. `header` replaces that row, which was `written` so."""
    header = list(header or sheet.rows[at])
    while not header[-1]:
        header.pop()
    written = written or header
    rows: list[tuple[int, Row]] = []
    footnotes, lone = [], []
    for number, row in enumerate(sheet.rows[at + 1 :], at + 2):
        if not any(row):
            continue
        if note := _footnote(row, header):
            footnotes.append(note)
            if not _is_surely_a_note(row, header):
                lone.append(f"{number} ({quoted(note)})")
        elif any(row[len(header) :]):
            report.problem(f"{sheet.name}, row {number} {TOO_MANY_CELLS}")
        elif not _repeats_header(row, header):
            rows.append((number, (row + [""] * (len(header) - len(row)))[: len(header)]))
        elif rows and _differs(row, written):
            report.problem(
                f"{sheet.name}, row {number} starts a table with other headings. Give each table "
                "its own sheet or file."
            )
            break
    if lone:
        report.note(f"{sheet.name}: left out rows that look like labels or notes: {some(lone)}.")
    title = "\n".join(" ".join(filter(None, row)) for row in sheet.rows[:at] if any(row))
    return Table(sheet.name, header, rows, title, tuple(footnotes))


def _header_rows(top: list[Row], scores: list[tuple[int, int]]) -> tuple[int, Row, Row]:
    """Return the position of the header's last row, its headings, and the row above them."""
    ours = (at for at, row in enumerate(top) if row[:2] == RESULT_HEADINGS)
    at = next(ours, scores.index(max(scores)))
    # Of two tables in a sheet, the first is no title for the second.
    at = next((i for i in range(at - 1) if scores[i][0] > 1 and _is_data(top[i + 1])), at)
    written, above = top[at], top[at - 1] if at else []
    if at + 1 < len(top) and _is_lower_tier(top[at + 1], written):
        at, above = at + 1, written
        written = [low or high for low, high in zip_longest(top[at], above, fillvalue="")]
    return at, written, above


def _score(row: Row) -> tuple[int, int]:
    """Return a row's numbers of known headings and filled cells, or zeros if it is no header."""
    roles = {headings.role(cell) for cell in row} - {None}
    numbers = [found for cell in row if (found := headings.figures(cell))]
    filled = sum(map(bool, row))
    is_header = roles & set(headings.PLACE_ROLES) or (roles and any(f.measure for f in numbers))
    known = len(roles) + len(numbers)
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


def _is_surely_a_note(row: Row, header: Row) -> bool:
    given = [cell for cell in row if cell]
    is_wonders = header[0] == "Notes" and given == row[:1]
    return is_wonders or (len(given) == 1 and bool(_SOURCE.match(given[0])))


def _is_data(row: Row) -> bool:
    return not _score(row)[0] and bool(row and row[0]) and any(c[:1].isdigit() for c in row[1:])


def _is_lower_tier(row: Row, header: Row) -> bool:
    """Return whether a row continues the header, as years do under "Population"."""
    pairs = [(cell, h) for cell, h in zip_longest(row, header, fillvalue="") if cell]
    spans = any(not heading for _, heading in pairs)
    return spans and all(headings.figures(cell) and not headings.role(h) for cell, h in pairs)


def _differs(row: Row, header: Row) -> bool:
    return any(
        (headings.role(cell), headings.figures(cell)) != (headings.role(h), headings.figures(h))
        for cell, h in zip_longest(row, header, fillvalue="")
    )


def _repeats_header(row: Row, header: Row) -> bool:
    """Return whether a row is a header again, as when files are joined."""
    if sum(bool(headings.role(cell)) for cell in row if cell[:1].isalpha()) < 2:
        return False
    names = (cell for cell, h in zip(row, header, strict=False) if headings.role(h) == "name")
    return bool(headings.role(next(names, "name")) or headings.role(row[0]))


def _with_groups(header: Row, above: Row) -> Row:
    """Return the header with group labels from the row above, such as "Male", prefixed."""
    groups = {(f.measure, f.part) for label in above if (f := headings.figures(label))}
    if len(set(header)) == len(header) and len(groups - {(None, None)}) < 2:
        return header
    joined, group = [], ""
    for at, heading in enumerate(header):
        label = above[at] if at < len(above) else ""
        group = label if headings.figures(label) else "" if label else group
        own = headings.figures(heading)
        joined.append(f"{group} {own.age or heading}" if own and group else heading)
    return joined
