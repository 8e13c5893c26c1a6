"""The Census Bureau's tables, as it and its redistributors lay them out.

Each reader turns its layout into the API's, with a column for each variable.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from projection_engine.arrays import FEMALE
from projection_engine.errors import InputError
from projection_engine.importing.reading import cells, headings, labels
from projection_engine.importing.reading.cells import MALE, OPEN, Band
from projection_engine.importing.reading.headings import (
    GROUP_QUARTERS,
    HOUSEHOLDS,
    POPULATION,
    Figures,
)
from projection_engine.importing.reading.observations import FigureTable
from projection_engine.importing.reading.sheets import Row, Sheet
from projection_engine.importing.reading.table import Table, header_row, table_under
from projection_engine.importing.report import NotEstablishedError, Report

_VARIABLE = r"[A-Z]{1,3}\d{1,5}[A-Z]?_(C\d\d_)?\d{3,4}[A-Z]{1,2}|[PH]\d{3}[A-Z]?\d{3}"
_KEEP_NAMES = " Keep the Census Bureau's names for the variables, such as B01001_003."
_SEX_BY_AGE_LINES = 49
_OWNER, _RENTER = 0, 1
_PERSON_AGES = sorted([*range(0, 90, 5), 18, 21, 22, 62, 67])
_HOUSEHOLDER_AGES = (15, 25, 35, 45, 55, 60, 65, 75, 85)
_QUARTERS_AGES = (0, 18, 65)


def _lines(
    measure: str, ages: Sequence[int], firsts: Mapping[int, int], step: int = 1
) -> dict[int, Figures]:
    """Return what each line of a table counts. `firsts` has each sex's or tenure's first line."""
    bands = [Band(low, after - 1) for low, after in pairwise([*ages, OPEN + 1])]
    return {
        first + step * at: Figures(measure, part=part, age=band)
        for part, first in firsts.items()
        for at, band in enumerate(bands)
    }


@dataclass(frozen=True, eq=False)
class CensusTable:
    """A Census table that is read: its variables' names, its lines and its years."""

    variable: str  # the form of its variables' names, with the line's number as a group
    lines: Mapping[int, Figures]
    years: tuple[int, ...]  # the censuses that name it so; none for a survey


# In each table, these lines add up to line 1.
SEX_BY_AGE = _lines(POPULATION, _PERSON_AGES, {MALE: 3, FEMALE: 27})
QUARTERS_BY_AGE = _lines(GROUP_QUARTERS, _QUARTERS_AGES, {MALE: 3, FEMALE: 34}, 10)
TENURE_BY_AGE = _lines(HOUSEHOLDS, _HOUSEHOLDER_AGES, {_OWNER: 3, _RENTER: 13})
_TABLES = (
    CensusTable(r"P12_(\d{3})N", SEX_BY_AGE, (2020,)),
    CensusTable(r"P012(\d{3})", SEX_BY_AGE, (2000, 2010)),
    CensusTable(r"B01001_(\d{3})E", SEX_BY_AGE, ()),
    CensusTable(r"P18_(\d{3})N", QUARTERS_BY_AGE, (2020,)),
    CensusTable(r"H13_(\d{3})N", TENURE_BY_AGE, (2020,)),
)


def read_variables(sheet: Sheet, report: Report) -> FigureTable | None:
    """Read the API's reply, or a download from data.census.gov."""
    at = header_row(sheet, _VARIABLE)
    return None if at is None else _figures(_table(sheet, at, report))


def read_table_view(sheet: Sheet, _: Report) -> FigureTable | None:
    """Read data.census.gov's table as it is shown, with places across."""
    rows = [row for row in sheet.rows if any(row)]
    if not rows or not re.fullmatch(r"label( grouping)?", cells.words(rows[0][0])):
        return None
    sexes = [cells.SEX_WORDS.get(cells.words(row[0])) for row in rows]
    is_whole = len(rows) == _SEX_BY_AGE_LINES + 1 and (sexes[2], sexes[26]) == (MALE, FEMALE)
    if not is_whole or re.search(r"(P0?12|B01001)[A-Z]", sheet.name):
        raise _not_read(sheet.name)
    is_survey = any("!!Estimate" in name for name in rows[0])
    is_2020 = "DHC2020" in sheet.name.upper()
    name = "B01001_{:03}E" if is_survey else "P12_{:03}N" if is_2020 else "P012{:03}"
    header = ["NAME", *(name.format(line) for line in range(1, len(rows)))]
    turned = [
        (at + 1, [row[at].partition("!!")[0] if at < len(row) else "" for row in rows])
        for at, place in enumerate(rows[0])
        if at and place and "Margin" not in place
    ]
    return _figures(Table(sheet.name, header, turned))


def read_factfinder(sheet: Sheet, report: Report) -> FigureTable | None:
    """Read American FactFinder's download, whose table and year are only in the file's name."""
    at = header_row(sheet, r"GEO\.id2?")
    if at is None:
        return None
    named = re.search(r"(?:DEC_(\d\d)_SF1_P0?12|ACS_(\d\d)_5YR_B01001)(?![A-Z\d])", sheet.name)
    if not named:
        raise _not_read(sheet.name, " A file from FactFinder must keep its name.")
    variable = "P012{:03}" if named[1] else "B01001_{:03}E"
    places = {"GEO.id2": "geoid", "GEO.display-label": "name"}

    def heading(text: str) -> str:
        line = re.fullmatch(r"(?:D|VD|HD01_VD)(\d+)", text)
        return variable.format(int(line[1])) if line else places.get(text, text)

    table = _table(sheet, at, report, [heading(text) for text in sheet.rows[at]])
    year = 2000 + int(named[1] or named[2])
    return replace(_figures(table), years=range(year, year + 1))


def read_nhgis(sheet: Sheet, report: Report) -> FigureTable | None:
    """Read an IPUMS NHGIS extract, which has its own codes for the Bureau's tables."""
    at = header_row(sheet, "GISJOIN")
    if at is None:
        return None

    def heading(text: str) -> str:
        if line := re.fullmatch(r"U7S(\d{3})", text):
            return f"P12_{line[1]}N"
        if line := re.fullmatch(r"H76(\d{3})", text):
            return f"P012{line[1]}"
        if line := re.fullmatch(r"FMZ(\d{3})", text):  # it lacks the three lines of totals
            return f"P012{int(line[1]) + 2 + (int(line[1]) > len(_PERSON_AGES)):03}"
        return {"GISJOIN": "geoid", "YEAR": "year"}.get(text, "unused")

    table = _table(sheet, at, report, [heading(text) for text in sheet.rows[at]])
    if "geoid" not in table.roles:
        raise _not_read(sheet.name)
    for _, row in table.rows:
        # A GISJOIN is a GEOID with a zero after the state and after the county.
        code = row[table.roles["geoid"]]
        row[table.roles["geoid"]] = f"US{code[1:3]}{code[4:7]}{code[8:]}"
    return _figures(table)


def read_tidycensus(sheet: Sheet, report: Report) -> FigureTable | None:
    """Read tidycensus's long form, with one row for each place and variable."""
    at = header_row(sheet, "GEOID", "variable", "value|estimate")
    if at is None:
        # In the wide form, each estimate's name ends in E and its margin's in M.
        top = header_row(sheet, "GEOID", "NAME")
        header = [] if top is None else sheet.rows[top]
        has_margins = any(f"{name[:-1]}M" in header for name in header if name.endswith("E"))
        if has_margins and header_row(sheet, _VARIABLE) is None:
            raise _not_read(sheet.name, _KEEP_NAMES)
        return None
    long = table_under(sheet, at, report)
    variable, value = (long.column(form) or 0 for form in ("variable", "value|estimate"))
    keys = [*long.place_columns.values(), *([long.roles["year"]] if "year" in long.roles else [])]
    by_place: dict[tuple[str, ...], tuple[int, dict[str, str]]] = {}
    for number, row in long.rows:
        name = row[variable] + "E" * bool(re.fullmatch(r"B\d{5}[A-Z]?_\d{3}", row[variable]))
        _, values = by_place.setdefault(tuple(row[key] for key in keys), (number, {}))
        if name in values:
            raise InputError(f"{long.at(number)} gives {name} for its place again. Keep one.")
        values[name] = row[value]
    names = list(dict.fromkeys(name for _, values in by_place.values() for name in values))
    if len(names) == 1 and headings.figures(names[0]):
        return None  # a plain table, whose one variable is a measure such as population
    if not any(re.fullmatch(_VARIABLE, name) for name in names):
        raise _not_read(sheet.name, _KEEP_NAMES)
    rows = [(n, [*key, *(v.get(name, "") for name in names)]) for key, (n, v) in by_place.items()]
    return _figures(Table(long.name, [*(long.header[key] for key in keys), *names], rows))


def _table(sheet: Sheet, at: int, report: Report, header: Row | None = None) -> Table:
    """Return the table under a row of codes, without any row of their labels."""
    below = sheet.rows[at + 1 : at + 2]
    has_labels = bool(below) and not any(re.fullmatch(r"[\d.,]+", cell) for cell in below[0])
    rows = [*sheet.rows[: at + 1], *[[]] * has_labels, *sheet.rows[at + 1 + has_labels :]]
    return table_under(replace(sheet, rows=rows), at, report, header)


def _figures(table: Table) -> FigureTable:
    """Return the columns of the variables that are read."""
    columns, censuses = {}, set()
    for known in _TABLES:
        for at, heading in enumerate(table.header):
            line = re.fullmatch(known.variable, heading.upper())
            if line and int(line[1]) in known.lines:
                columns[at] = known.lines[int(line[1])]
                censuses.add(known.years)
    if not columns:
        raise _not_read(table.name)
    if len(censuses) > 1:
        raise InputError(f"{table.name} mixes tables of different years. Give each its own file.")
    if re.search(r"(?<!\d)1[ _-]?y(\d{4}|r|ear)|acs1(?!\d)", table.name, re.IGNORECASE):
        raise InputError(f"{table.name} is a one-year survey. Download the five-year table.")
    named = re.search(r"(?:SF1|5Y)(\d{4})\.", table.name)
    years = range(int(named[1]), int(named[1]) + 1) if named else labels.year_named(table)
    [of] = censuses
    return FigureTable(table, columns, years, censuses=of, is_survey=not of)


def _not_read(name: str, advice: str = "") -> InputError:
    return NotEstablishedError(
        f"{name} is a Census table that massproj does not read. Download P12 or B01001 (sex by "
        f"age), P18 (group quarters) or H13 (tenure by age of householder).{advice}"
    )
