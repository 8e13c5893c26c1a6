"""A table of figures, long or wide, as one observation for each of its numbers."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.errors import InputError
from projection_engine.importing.reading import cells
from projection_engine.importing.reading.cells import ALL_AGES, OPEN, Band
from projection_engine.importing.reading.headings import (
    BIRTHS,
    DEATHS,
    POPULATION,
    Figures,
)
from projection_engine.importing.reading.row_places import placed_rows
from projection_engine.importing.reading.sheets import Row
from projection_engine.importing.reading.table import Table
from projection_engine.importing.reading.total_rows import note_uneven_totals
from projection_engine.importing.report import Report

T = TypeVar("T")

_SUPPRESSED = re.compile(r"suppressed|< ?([2-9]|10)|1 ?(-|to) ?[4-9]")


class Observation(NamedTuple):
    measure: str
    place: Place
    years: range | None
    part: int | None  # the sex, or for households the tenure; None is both
    age: Band
    value: float | None  # None is a number from 1 to 9 that was suppressed
    table: str
    row: int
    counted: bool = False  # by a census


def observations(
    table: Table,
    columns: Mapping[int, Figures],
    dataset: Dataset,
    report: Report,
    others: Mapping[str, Place] | None = None,
) -> Iterator[Observation]:
    used = [*columns, *table.roles.values()]
    table = replace(table, rows=[(n, row) for n, row in table.rows if any(row[at] for at in used)])
    mark = cells.decimal_mark(row[at] for _, row in table.rows for at in columns)
    widen = _widening(table, columns, dataset)
    read_count, read_events = partial(cells.number, mark=mark), partial(_events, mark=mark)
    age_column, unstated, placed = table.roles.get("age"), 0, []

    for number, row, place in placed_rows(table, dataset.places, report, others):
        placed.append((row, place))
        if age_column is not None and cells.NOT_STATED.fullmatch(row[age_column].casefold()):
            unstated += 1
            continue
        try:
            years, part, age = _years_part_and_age(table, number, row)
        except InputError as error:
            report.problem(str(error))
            report.incomplete.add(place)
            continue
        for at, figures in columns.items():
            parse = read_events if figures.measure in (BIRTHS, DEATHS) else read_count
            try:
                value = _parsed(table, number, row, at, parse)
            except InputError as error:
                report.problem(str(error))
                report.incomplete.add(place)
                continue
            yield Observation(
                figures.measure or POPULATION,
                place,
                range(figures.year, figures.year + 1) if figures.year else years,
                part if figures.part is None else figures.part,
                widen(figures.age or age),
                value,
                table.name,
                number,
            )
    note_uneven_totals(table, columns, placed, mark, report)
    if unstated:
        report.note(f"{table.name}: left out {unstated} rows whose age is not stated.")


def _years_part_and_age(
    table: Table, number: int, row: Row
) -> tuple[range | None, int | None, Band]:
    def read(role: str, parse: Callable[[str], T]) -> T | None:
        at = table.roles.get(role)
        return None if at is None else _parsed(table, number, row, at, parse)

    years, sex = read("year", cells.years), read("sex", cells.sex)
    part = read("tenure", cells.tenure) if "tenure" in table.roles else sex
    return years, part, read("age", cells.age) or ALL_AGES


def _parsed(table: Table, number: int, row: Row, at: int, parse: Callable[[str], T]) -> T:
    try:
        return parse(row[at])
    except InputError as error:
        raise InputError(table.about_cell(number, at, row[at], error)) from error


def _events(text: str, mark: str | None) -> float | None:
    if _SUPPRESSED.fullmatch(text.casefold()):
        return None
    if re.fullmatch(r"\*+|--\d?|-", text):
        raise InputError("is not a number. Write 0, or suppressed for a hidden 1 to 9")
    return cells.number(text, mark)


def _widening(
    table: Table, columns: Mapping[int, Figures], dataset: Dataset
) -> Callable[[Band], Band]:
    """Bare ages such as 0, 5, 10 start their groups, and the oldest bare age is open."""
    bands = {figures.age for figures in columns.values() if figures.age}
    if "age" in table.roles:
        for text in {row[table.roles["age"]] for _, row in table.rows}:
            try:
                bands.add(cells.age(text))
            except InputError:
                continue  # reported with its row
    ages, bare = dataset.ages, sorted(band.low for band in bands if band.low == band.high)
    width = ages.width if len(bare) > 1 and not any(age % ages.width for age in bare) else 1
    wider = {Band(age, age): Band(age, age + width - 1) for age in bare}
    if bare and bare[-1] >= max(ages.open_age, *(band.low for band in bands)):
        wider[Band(bare[-1], bare[-1])] = Band(bare[-1], OPEN)
    return lambda band: wider.get(band, band)
