"""Find a table of pupils by grade in a sheet, and read its school years."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import zip_longest

from projection_engine.dataset.tables.schools import GRADES, PK, K
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import cells, headings
from projection_engine.importing.reading.cells import MONTHS
from projection_engine.importing.reading.sheets import MAX_TITLE_ROWS, Row, Sheet
from projection_engine.importing.reading.table import RESULT_HEADINGS, TOO_MANY_CELLS, Table
from projection_engine.importing.report import Report, some

OCTOBER = 10  # pupils are counted on its first day
_YEAR = r"(?:19|20)\d\d"
_IN_A_TITLE = re.compile(
    rf"\b(?:{_YEAR} (?:to )?(?:{_YEAR}|\d\d)|fy (?:{_YEAR}|\d\d)|"
    rf"(?:fall|oct(?:ober)?(?: 1)?) {_YEAR})\b"
)
_YEAR_HEADING = r"((school|academic|fiscal) )?(year|yr)|fall|fy|sy|(count )?date|oct(ober)? 1"
_FISCAL = r"fiscal (year|yr)|fy"
_NAME = r"(school )?district( name)?|org(anization)? name|name|town"
_CODE = r"((school )?district|org(anization)?|lea) (code|id)|code"
_SCHOOL = r"school( name| code)?|building"
_PUPILS = r"students|pupils|enroll?ment|count"
_GRADE_WORD = r"(?:grades?|gr|g) ?"
_PRESCHOOL = r"pk|pre ?k(indergarten|g)?|pre ?school"
_KINDERGARTEN = r"kg?|kdg|kinder(garten)?"
_DERIVED = re.compile(r"total|change|average|avg|mean|diff|ratio|percent|%", re.IGNORECASE)
_MIN_GRADES = 3


@dataclass(frozen=True)
class GradeCounts:
    """One district's pupils in one year, as written. What the table does not say is None."""

    where: str
    name: str | None
    code: str | None
    year: str | None
    fiscal: bool
    pupils: list[tuple[str, str]] = field(default_factory=list)  # (grade or other heading, count)


@dataclass(frozen=True)
class GradeTable:
    """A table of pupils, with its grades across or down."""

    table: Table
    grade_column: int | None = None  # where the grades run down
    # The user's choices, for a table with no column of them.
    district: str | None = None
    fall: int | None = None

    @property
    def is_state_export(self) -> bool:
        """Return whether it lists districts by name and code for a single year."""
        name, code, year = map(self.table.column, (_NAME, _CODE, _YEAR_HEADING))
        return None not in (name, code) and year is None and self.grade_column is None


def fall_of(text: str, *, fiscal: bool = False) -> int:
    """Return a cell's fall. A lone year is the fall itself, unless the years are `fiscal`."""
    word = re.sub(r"^(school year|sy|fy) (?=\d+ \d+$)| actual$| 00 00 00$", "", _words(text))
    if found := re.fullmatch(rf"({_YEAR}|\d\d) (?:to )?({_YEAR}|\d\d)", word):
        first = _full_year(found[1])
        if int(found[2]) in (first + 1, (first + 1) % 100):
            return first
    if found := re.fullmatch(rf"(?:fy|fiscal(?: year)?) ({_YEAR}|\d\d)", word):
        return _full_year(found[1]) - 1  # a fiscal year is named for the June in which it ends
    if re.fullmatch(_YEAR, word):
        return int(word) - fiscal
    if found := re.fullmatch(rf"(?:fall|oct(?:ober)?(?: 1)?|10 0?1) ({_YEAR}|\d\d)", word):
        return _full_year(found[1])
    # Excel turns 2011-12 into a date, and saves it as 2011-12-01, 12/1/2011 or Dec-11.
    for form in (
        rf"(?P<year>{_YEAR}) (?P<month>\d\d) 01",
        rf"(?P<month>\d\d?) 0?1 (?P<year>{_YEAR})",
        r"(?P<month>[a-z]{3}) (?P<year>\d\d)",
    ):
        if found := re.fullmatch(form, word):
            year, name = _full_year(found["year"]), found["month"]
            month = (
                MONTHS.index(name) + 1 if name in MONTHS else int(name) if name.isdigit() else -1
            )
            if month in (OCTOBER, (year + 1) % 100):
                return year
    raise InputError("is not clearly a counted school year. Write 2019-20, fall 2019 or FY20")


def falls_named(title: str) -> set[int]:
    """Return the falls in a title or name. A lone year there could start or end a school year."""
    falls = (cells.parsed_or_none(fall_of, text) for text in _IN_A_TITLE.findall(_words(title)))
    return set(filter(None, falls))


def _words(text: str) -> str:
    return re.sub(r"(?<=[a-z])(?=\d)", " ", cells.words(re.sub(r"\.0+$", "", text)))


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if year >= 100 else year + (1900 if year >= 70 else 2000)


@lru_cache(maxsize=4096)
def grade_of(text: str) -> int | None:
    """Return the position in GRADES of a label such as "Pre-K", "KG", "1st" or "Gr. 1"."""
    word = re.sub(rf"^{_GRADE_WORD}| grade$", "", cells.words(re.sub(r"\.0+$", "", text)))
    if re.fullmatch(_PRESCHOOL, word):
        return PK
    if re.fullmatch(_KINDERGARTEN, word):
        return K
    number = re.fullmatch(r"0?([1-9]|1[0-2])(st|nd|rd|th)?", word)
    return GRADES.index(number[1]) if number else None


def find_grade_table(sheet: Sheet) -> GradeTable | None:
    """Return the sheet's table of pupils by grade, if it has one."""
    top = sheet.rows[:MAX_TITLE_ROWS]
    if any(row[:2] == RESULT_HEADINGS for row in top):
        return None  # our own results hold projections
    columns = list(zip_longest(*top, fillvalue=""))
    # Grades that are all bare numbers could as well be ages or town numbers.
    is_other = any(headings.role(cell) not in (None, "year") for row in top for cell in row)
    for is_grades in (_are_named_grades, *([] if is_other else [_are_numbered_grades])):
        for at, row in enumerate(top):
            if is_grades(row):
                return GradeTable(_table(sheet, at))
        for at, column in enumerate(columns):
            if is_grades(column) and (header := _header_above(top, column, at)) is not None:
                return GradeTable(_table(sheet, header), at)
    return None


def _are_named_grades(line: Sequence[str]) -> bool:
    """Return whether a label such as "K" or "Grade 9" stands with the grades that follow it."""
    grades = {cell: grade for cell in line if (grade := grade_of(cell)) is not None}
    named = [grade for cell, grade in grades.items() if re.match("gr|[kp]|.*grade", cell.lower())]
    if {PK, K} <= set(named):
        return True
    return any(set(range(at, at + _MIN_GRADES)) <= set(grades.values()) for at in named)


def _are_numbered_grades(line: Sequence[str]) -> bool:
    numbers = [grade_of(cell) for cell in line if cell.isdigit() or grade_of(cell) is not None]
    first = numbers[0] if numbers else None
    if first is None or len(numbers) < _MIN_GRADES:
        return False
    run = list(dict.fromkeys(numbers))
    return len(run) >= _MIN_GRADES and run == list(range(first, first + len(run)))


def _header_above(top: list[Row], column: Sequence[str], at: int) -> int | None:
    first = next(row for row, cell in enumerate(column) if grade_of(cell) is not None)
    above = (row for row in range(first - 1, -1, -1) if any(top[row][:at] + top[row][at + 1 :]))
    return next(above, None)


def _table(sheet: Sheet, at: int) -> Table:
    header = sheet.rows[at]
    rows = [
        (number, row + [""] * (len(header) - len(row)))
        for number, row in enumerate(sheet.rows[at + 1 :], at + 2)
        if any(row) and row != header
    ]
    title = " ".join(cell for row in sheet.rows[:at] for cell in row if cell)
    return Table(sheet.name, header, rows, title)


def grade_counts(found: GradeTable, report: Report) -> list[GradeCounts]:
    """Return the table's counts, but for the rows and columns that are empty or worked out."""
    table = found.table
    if table.column(_SCHOOL) is not None:
        raise InputError(
            f"{table.name} lists single schools, but enrollment is projected by district. Export "
            "the report by district, or add up each district's schools."
        )
    for number, row in table.rows:
        if any(row[len(table.header) :]) and any(map(str.isdigit, row)):
            raise InputError(f"{table.at(number)} {TOO_MANY_CELLS}")
    read = _across(table) if found.grade_column is None else _down(table, found.grade_column)
    kept, derived = [], []
    for counts in read:
        if any(re.search(r"\d", text) for label, text in counts.pupils if _is_grade(label)):
            if _DERIVED.search(counts.year or ""):
                derived.append(quoted(counts.year))
            else:
                kept.append(counts)
    if derived:
        report.note(f"{table.name}: left out {some(list(dict.fromkeys(derived)))}.")
    if not kept:
        raise InputError(f"{table.name} names grades, but has no counts of pupils.")
    return kept


def _is_grade(label: str) -> bool:
    return grade_of(label) is not None


def _cell(row: Row, at: int | None) -> str | None:
    return None if at is None else row[at]


def _across(table: Table) -> Iterator[GradeCounts]:
    """Yield each row's counts, from a table whose grades run across."""
    name, code, year = map(table.column, (_NAME, _CODE, _YEAR_HEADING))
    # The corner above the years is often blank, or names the grades beside it.
    is_corner = not _is_grade(table.header[0]) and "birth" not in table.header[0].casefold()
    has_years = any(cells.parsed_or_none(fall_of, cell) for cell in table.cells(0))
    if year is None and is_corner and has_years:
        year = 0
    fiscal = year is not None and year == table.column(_FISCAL)
    others = [at for at in range(len(table.header)) if at not in (name, code, year)]
    for number, row in table.rows:
        pupils = [(table.header[at], row[at]) for at in others]
        said = _cell(row, name), _cell(row, code), _cell(row, year)
        yield GradeCounts(table.at(number), *said, fiscal, pupils)


def _down(table: Table, grades: int) -> Iterator[GradeCounts]:
    """Yield each district's counts for each year, from a table whose grades run down."""
    name, code, year = map(table.column, (_NAME, _CODE, _YEAR_HEADING))
    fiscal = table.column(_FISCAL) is not None
    year = None if year == grades else year
    columns: dict[int, str | None] = {
        at: heading
        for at, heading in enumerate(table.header)
        if at not in (name, code, year, grades) and re.search(r"\d", heading)
    }
    if not columns and (pupils := table.column(_PUPILS)) is not None:
        columns = {pupils: None}
    if not columns:
        raise InputError(
            f"{table.name} has grades, but no school years above their counts. Head each column "
            "with one, such as 2019-20."
        )
    found: dict[tuple[object, ...], GradeCounts] = {}
    for _, row in table.rows:
        for at, heading in columns.items():
            said = _cell(row, name), _cell(row, code), heading or _cell(row, year)
            key = at, *(cells.words(text or "") for text in said)
            counts = found.setdefault(key, GradeCounts(table.name, *said, fiscal))
            counts.pupils.append((row[grades], row[at]))
    for counts in found.values():
        yield replace(counts, where=", ".join(filter(None, [counts.where, counts.year])))
