"""CDC WONDER's exports, whose years, sex and place may stand only in their footnotes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import dropwhile, takewhile

import numpy as np

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY, Place
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import cells, headings
from projection_engine.importing.reading.columns import figure_columns
from projection_engine.importing.reading.observations import Observation, observations
from projection_engine.importing.reading.row_places import placed_rows
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report

_DISPLAY = re.compile(r"title|group by|show .*|calculate .*|rate options|standard population")
_POOLED = "Unidentified Counties"


def is_wonder(table: Table) -> bool:
    has_query = any(note.startswith("Query Parameters") for note in table.footnotes)
    return has_query or (
        "Notes" in table.header
        and any(h.endswith(" Code") for h in table.header)
        and table.column("births|deaths") is not None
    )


def wonder_observations(table: Table, dataset: Dataset, report: Report) -> Iterator[Observation]:
    table = replace(table, rows=[(n, row) for n, row in table.rows if "Total" not in row])
    for name, value in _parameters(table).items():
        table = _with_parameter(table, name, value)
    if not table.place_columns:
        raise InputError(f"{table.name} is for the whole nation. Group it by county or state.")
    if "year" not in table.roles:
        raise InputError(
            f"{table.name} does not say its years. Group it by year, or choose the years in the "
            "query and keep the notes at the end of the file."
        )
    return observations(table, figure_columns(table), dataset, report, _pooled(table, dataset))


def _parameters(table: Table) -> dict[str, str]:
    notes = dropwhile(lambda note: not note.startswith("Query Parameters"), table.footnotes)
    parameters, name = {}, ""
    for line in list(takewhile(lambda note: note != "---", notes))[1:]:
        if found := re.match(r"([A-Z][^:;]*): (.*)", line):
            name, parameters[found[1]] = found[1], found[2]
        elif name:
            parameters[name] += f" {line}"  # a long value runs on
    return {name: v for name, v in parameters.items() if not _DISPLAY.fullmatch(cells.words(name))}


def _with_parameter(table: Table, name: str, value: str) -> Table:
    """Add a column for what the query fixed, unless the table has one."""
    role = "year" if name == "Year/Month" else headings.role(name.removesuffix("s"))
    choices = [choice.strip() for choice in value.split(";")]
    is_place = role in ("state", "county")
    is_infants_sex = role == "sex" and table.column("births") is not None
    if role in table.roles and not is_infants_sex and not (role == "year" and "," in value):
        return table
    if is_place and "county" in table.roles:
        return table
    cell = None
    if role == "year" and all(re.match(r"\d{4}\b", choice) for choice in choices):
        years = sorted(int(choice[:4]) for choice in choices)
        if years == list(range(years[0], years[-1] + 1)) and "partial" not in value:
            cell = f"{years[0]}-{years[-1]}"
    elif role and len(choices) == 1 and not is_infants_sex:
        cell = re.sub(r" \(\d+\)$", "", value)
    elif role == "sex" and len(choices) == 2:
        return table
    if role is None or cell is None:
        raise InputError(
            f"{table.name} holds only some of the events, since its query has {name}: "
            f"{quoted(value)}. Export it again without that limit, or group the results by it."
        )
    heading = "place" if is_place else role
    rows = [(number, [*row, cell]) for number, row in table.rows]
    return replace(table, header=[*table.header, heading], rows=rows)


def _pooled(table: Table, dataset: Dataset) -> dict[str, Place]:
    """WONDER puts a state's small counties together. They are the ones that it does not name."""
    if (at := table.roles.get(COUNTY)) is None:
        return {}
    names = {row[at] for _, row in table.rows if row[at].startswith(_POOLED)}
    if len(names) != 1:
        return {}
    named = replace(table, rows=[(n, row) for n, row in table.rows if row[at] not in names])
    towns = dataset.places.state.towns
    for place in {place for _, _, place in placed_rows(named, dataset.places, Report())}:
        towns = np.setdiff1d(towns, place.towns)
    return {names.pop(): Place("pooled", "the counties that WONDER pools", COUNTY, towns)}
