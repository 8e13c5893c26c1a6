"""A table of figures, long or wide, as one observation for each of its numbers."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import cells, headings, labels
from projection_engine.importing.reading.cells import ALL_AGES, OPEN, Band
from projection_engine.importing.reading.headings import (
    BIRTHS,
    DEATHS,
    GROUP_QUARTERS,
    POPULATION,
    Figures,
)
from projection_engine.importing.reading.row_places import placed_rows
from projection_engine.importing.reading.sheets import Row
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report, some

T = TypeVar("T")

_YEAR = r"(?:19|20)\d\d"
# When a file was made says nothing of the year that it is about.
_MADE = re.compile(
    r"\d{4}[-_.]\d\d[-_.]\d\d(?!\d)|(?<!\d)\d\d?[-_/.]\d\d?[-_/.]\d{4}|(?<![a-z])v\d{4}|"
    r"(?<![a-z])(vintage|updated?|revised|downloaded|exported|saved|prepared|published|released|"
    r"accessed|printed)[\W_]+((on|in)[\W_]+)?(\d\d?[\W_]+)?([a-z]{3,9}[\W_]+)?(\d\d?[\W_]+)?\d{4}",
    re.IGNORECASE,
)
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


def figure_columns(table: Table) -> dict[int, Figures]:
    """The columns of numbers, each with its measure."""
    found = {at: f for at, heading in enumerate(table.header) if (f := headings.figures(heading))}
    named = {figures.measure for figures in found.values() if figures.measure}
    if named - {POPULATION}:
        named.discard(POPULATION)  # beside events, it is only their denominator
    if len(named) > 1 or any(f == Figures(f.measure) and f.measure for f in found.values()):
        wide = {at: f for at, f in found.items() if f.measure or f != Figures()}
        found = wide if len(named) == 1 else {at: f for at, f in wide.items() if f.measure}
    hinted = about if (about := labels.subject(table)) in headings.MEASURES else None
    if named == {POPULATION} and hinted == GROUP_QUARTERS:
        return {at: replace(f, measure=hinted) for at, f in found.items()}
    measure = min(named) if named else hinted or POPULATION
    columns = {at: replace(f, measure=f.measure or measure) for at, f in found.items()}
    return {at: f for at, f in columns.items() if not named or f.measure in named}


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
    roles, unstated = table.roles, 0

    def read(number: int, row: Row, at: int | None, parse: Callable[[str], T]) -> T | None:
        try:
            return None if at is None else parse(row[at])
        except InputError as error:
            raise InputError(table.about_cell(number, at or 0, row[at or 0], error)) from error

    def value(text: str) -> float | None:
        return _events(text, mark)

    for number, row, place in placed_rows(table, dataset.places, report, others):
        if "age" in roles and cells.NOT_STATED.fullmatch(row[roles["age"]].casefold()):
            unstated += 1
            continue
        try:
            years = read(number, row, roles.get("year"), cells.years)
            part = read(number, row, roles.get("sex"), cells.sex)
            part = read(number, row, roles["tenure"], cells.tenure) if "tenure" in roles else part
            age = read(number, row, roles.get("age"), cells.age) or ALL_AGES
        except InputError as error:
            report.problem(str(error))
            report.incomplete.add(place)
            continue
        for at, figures in columns.items():
            is_events = figures.measure in (BIRTHS, DEATHS)
            try:
                amount = read(
                    number, row, at, value if is_events else lambda t: cells.number(t, mark)
                )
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
                amount,
                table.name,
                number,
            )
    if unstated:
        report.note(f"{table.name}: left out {unstated} rows whose age is not stated.")


def _events(text: str, mark: str | None) -> float | None:
    if _SUPPRESSED.fullmatch(text.casefold()):
        return None
    if re.fullmatch(r"\*+|--\d?|-", text):
        raise InputError("is not a number. Write 0, or suppressed for a hidden 1 to 9")
    return cells.number(text, mark)


def note_unused(table: Table, columns: Mapping[int, Figures], report: Report) -> None:
    used = {*columns, *table.roles.values()}
    unused = [quoted(h) for at, h in enumerate(table.header) if h and at not in used]
    if unused:
        report.note(f"{table.name}: did not use the columns {some(unused)}.")
    if districts := [heading for heading in unused if "district" in heading.casefold()]:
        report.note(f"To group by {some(districts)}, import it in a table with no figures.")
    for role in ("year", "sex", "age"):
        twins = [at for at, heading in enumerate(table.header) if headings.role(heading) == role]
        if len({table.header[at].casefold() for at in twins}) < len(twins):
            raise InputError(f"{table.name} has two columns for {role}. Remove one.")


def year_named(table: Table) -> range | None:
    """The year or span in the nearest label that has just one. A whole date is neither."""
    for text in labels.labels(table):
        undated = _MADE.sub("", text)
        spans = set(re.findall(rf"(?<!\d)({_YEAR})(?:(?: ?[-_] ?| to )({_YEAR}))?(?!\d)", undated))
        if len(spans) == 1:
            first, last = spans.pop()
            return range(int(first), int(last or first) + 1) or None
    return None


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
