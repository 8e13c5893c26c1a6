"""CDC WONDER's exports, whose years, sex and place may stand only in their footnotes."""

import re
from dataclasses import replace
from itertools import dropwhile, takewhile

from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import cells, headings
from projection_engine.importing.reading.headings import BIRTHS, DEATHS, Figures
from projection_engine.importing.reading.observations import FigureTable
from projection_engine.importing.reading.sheets import Sheet
from projection_engine.importing.reading.table import Table, header_row, table_under
from projection_engine.importing.report import Report

_DISPLAY = re.compile(r"title|group by|show .*|calculate .*|rate options|standard population")
_PLACE_ROLES = ("state", "county")
_POOLED = "Unidentified Counties"
_QUERIED = "the counties in the query"


def read(sheet: Sheet, report: Report) -> FigureTable | None:
    """Read an export of births or deaths, and refuse one that holds only some of them."""
    at = header_row(sheet, "Notes", ".* Code", "Births|Deaths")
    if at is None and any(row[:1] == ["Query Parameters:"] for row in sheet.rows):
        at = header_row(sheet, "Births|Deaths")
    if at is None:
        return None
    table = table_under(sheet, at, report)
    for heading in table.header:
        if f"{heading} Code" in table.header and not headings.role(heading):
            raise InputError(
                f"{table.name} is grouped by {heading}. Export it again without grouping by "
                f"{heading.lower()}: only by county or state of residence, year, sex and age."
            )
    rows = [(number, row) for number, row in table.rows if "Total" not in row]
    whole = [(n, row) for n, row in rows if not any("partial" in cell for cell in row)]
    if rows and not whole:
        raise InputError(f"{table.name} has only an unfinished year. Export a whole one.")
    notes = [f"{table.name}: left out an unfinished year."] * (len(whole) < len(rows))

    table, parameters = replace(table, rows=whole), _parameters(table)
    places = [parameters.pop(name) for name in list(parameters) if _role(name) in _PLACE_ROLES]
    for name, value in parameters.items():
        table = _with_parameter(table, name, value)
    table, pools = _with_places(table, [p for value in places for p in _choices(value)])
    columns = {
        at: Figures(measure)
        for measure in (BIRTHS, DEATHS)
        if (at := table.column(measure)) is not None
    }
    return FigureTable(table, columns, pools=pools, notes=tuple(notes))


def _role(parameter: str) -> str | None:
    return "year" if parameter == "Year/Month" else headings.role(parameter.removesuffix("s"))


def _choices(value: str) -> list[str]:
    return [re.sub(r" \(\d+\)$", "", choice.strip()) for choice in value.split(";")]


def _parameters(table: Table) -> dict[str, str]:
    """Return the limits that the query set, by name."""
    notes = dropwhile(lambda note: not note.startswith("Query Parameters"), table.footnotes)
    parameters, name = {}, ""
    for line in list(takewhile(lambda note: note != "---", notes))[1:]:
        if found := re.fullmatch(r"([A-Z][^:;]*):(?: (.*))?", line):
            name, parameters[found[1]] = found[1], found[2] or ""
        elif name:
            parameters[name] += f" {line}"  # a long value runs on
    return {
        name: value
        for name, value in parameters.items()
        if not _DISPLAY.fullmatch(cells.words(name)) and value not in ("All", "")
    }


def _with_column(table: Table, heading: str, cell: str) -> Table:
    rows = [(number, [*row, cell]) for number, row in table.rows]
    return replace(table, header=[*table.header, heading], rows=rows)


def _with_parameter(table: Table, name: str, value: str) -> Table:
    """Add a column for what the query fixed, unless the table has one."""
    role, choices = _role(name), _choices(value)
    is_infants_sex = role == "sex" and table.column(BIRTHS) is not None
    is_months = role == "year" and "," in value
    if role in table.roles and not is_infants_sex and not is_months:
        return table
    if role == "sex" and len(choices) == 2:
        return table
    if role == "year" and all(re.match(r"\d{4}\b", choice) for choice in choices):
        years = sorted(int(choice[:4]) for choice in choices)
        if years == list(range(years[0], years[-1] + 1)) and "partial" not in value:
            return _with_column(table, role, f"{years[0]}-{years[-1]}")
    elif role and len(choices) == 1 and not is_infants_sex and not is_months:
        return _with_column(table, role, choices[0])
    raise InputError(
        f"{table.name} holds only some of the events, since its query has {name}: "
        f"{quoted(value)}. Export it again without that limit"
        + (", or group the results by it." if role else ".")
    )


def _with_places(table: Table, queried: list[str]) -> tuple[Table, dict[str, tuple[str, ...]]]:
    """Return the table with a column of places, and the counties that any of its names pool."""
    if (at := table.roles.get("county")) is not None:
        return table, {row[at]: () for _, row in table.rows if row[at].startswith(_POOLED)}
    counties = tuple(place for place in queried if "," in place)
    if "state" in table.roles and not counties:
        return table, {}
    if len(queried) == 1 and not counties:
        return _with_column(table, "state", queried[0]), {}
    states = {place.rpartition(",")[2] for place in queried}
    if len(states) != 1 or any(place.startswith(_POOLED) for place in counties):
        raise InputError(f"{table.name} adds up several places. Group it by county or state.")
    # A row for the state then holds only the chosen counties.
    return _with_column(table, "county", _QUERIED), {_QUERIED: counties}
