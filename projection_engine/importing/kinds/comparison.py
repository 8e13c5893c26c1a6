"""Import another projection's totals, to show beside ours."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from projection_engine.dataset.model import Dataset, OtherProjection, TableInfo
from projection_engine.dataset.places import Place, Places
from projection_engine.dataset.schema import PEOPLE
from projection_engine.dataset.total_tables import COMPARISON, SOURCE_PREFIX
from projection_engine.errors import InputError, quoted
from projection_engine.importing.edits import source_of
from projection_engine.importing.reading import cells, headings, labels, plain
from projection_engine.importing.reading.headings import POPULATION, Figures
from projection_engine.importing.reading.observations import FigureTable, read_figures
from projection_engine.importing.reading.segments import by_place_and_years, segments, span_of
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import GIVE_YEAR, NotEstablishedError, Report, some

_AGE_AND_SEX_WORDS = {*cells.SEX_WORDS, "under", "to", "and", "over", "plus"}
_NO_FIGURE = ("", "na", "n/a", "#n/a")
# How many times more or fewer people than at the launch get a note, and a refusal.
_SURPRISING, _IMPLAUSIBLE = 1.5, 10


def figure_table(table: Table, places: Places, report: Report) -> FigureTable:
    """Return a table's columns of people, and leave out whatever stands beside them."""
    columns = _columns_of_people(table, places)
    # The plain reader checks the rows and labels. It must not choose among the measures.
    measures = {at for at, heading in enumerate(table.header) if headings.figures(heading)}
    header = table.without({*columns, *measures}).header
    header[min(columns)] = POPULATION
    checked = plain.read(replace(table, header=header), places, POPULATION)
    header = [table.header[at] if at in columns else h for at, h in enumerate(checked.table.header)]
    report.note(f"{table.name}: took {some([quoted(header[at]) for at in columns])} as people.")
    is_by_sex = any(f.part is not None for f in columns.values())
    sex = None if is_by_sex else checked.columns[min(columns)].part
    return replace(
        checked,
        table=replace(table, header=header),
        columns={at: replace(f, part=sex) if f.part is None else f for at, f in columns.items()},
    )


def _columns_of_people(table: Table, places: Places) -> dict[int, Figures]:
    """Return the columns that hold one projection of people, or refuse the table."""
    found = {at: f for at, heading in enumerate(table.header) if (f := _figures(heading))}
    dated = {at: f for at, f in found.items() if f.year}
    undated = {at: f for at, f in found.items() if not f.year}
    found = (undated or dated) if "year" in table.roles else (dated or undated)
    # "UMDI 2030" says only who made it, and "Jobs 2030" may count something else.
    clear = {
        at: f
        for at, f in found.items()
        if headings.figures(table.header[at]) or not labels.other_words(table.header[at], places)
    }
    named = {at: f for at, f in found.items() if headings.measure_in(table.header[at])}
    columns = clear or named or found
    kinds = {tuple(labels.other_words(table.header[at], places)) for at in columns}
    if not columns or len(set(columns.values())) < len(columns) or (not clear and len(kinds) > 1):
        which = some([quoted(table.header[at]) for at in columns])
        raise NotEstablishedError(
            f"{table.name} does not say which columns to compare{which and f' among {which}'}. "
            "Keep one projection, with headings such as Population 2030."
        )
    return columns


def _figures(heading: str) -> Figures | None:
    """Return the year, sex and age in a heading that may be of people, whatever else it says."""
    if headings.role(heading) or headings.measure_in(heading) not in (None, POPULATION):
        return None
    text = labels.without_dates(heading)
    if not text or "%" in text or len(cells.YEAR_IN_TEXT.findall(text)) > 1:
        return None
    rest = re.sub(
        r"[^\W\d_]+", lambda word: word[0] * (word[0].lower() in _AGE_AND_SEX_WORDS), text
    )
    figures = headings.figures(heading) or headings.figures(f"{POPULATION} {rest}")
    return replace(figures, measure=POPULATION) if figures else None


def with_comparison(tables: Sequence[FigureTable], dataset: Dataset, report: Report) -> Dataset:
    """Return the dataset with these tables as its one comparison."""
    if not tables:
        _refuse_regrouping(dataset)
        return dataset
    found = [o for t in tables for part in _by_year(t) for o in read_figures(part, dataset, report)]
    totals: dict[Place, dict[int, int]] = defaultdict(dict)
    for (place, years), own in by_place_and_years(found).items():
        if years is None or len(years) > 1:
            raise InputError(f"{own[0].table} needs a year column, or else {GIVE_YEAR}.")
        totals[place][years[0]] = round(sum(s.value for s in segments(own, dataset.ages, report)))
    if report.problems:
        return dataset
    source = source_of(table.table.name for table in tables)
    other = OtherProjection(source.removeprefix(SOURCE_PREFIX), dict(totals))
    _check(other, dataset, report)
    span = span_of(other.years)
    report.note(
        f"Read a comparison for {some([place.name for place in totals])}, {span}. It shows beside "
        "our projection, and changes none of our figures."
    )
    if other == dataset.comparison:
        return dataset
    if dataset.comparison:
        report.note(f"It takes the place of the comparison from {dataset.comparison.name}.")
    info = TableInfo(source, span, "assumption")
    return replace(dataset, comparison=other, tables={**dataset.tables, COMPARISON: info})


def _by_year(figures: FigureTable) -> list[FigureTable]:
    """Split a table by the years in its headings, since a place may lack some of them."""
    parts = []
    for year in dict.fromkeys(f.year for f in figures.columns.values()):
        columns = {at: f for at, f in figures.columns.items() if f.year == year}
        rows = [
            (number, row)
            for number, row in figures.table.rows
            if any(row[at].casefold() not in _NO_FIGURE for at in columns)
        ]
        parts.append(replace(figures, table=replace(figures.table, rows=rows), columns=columns))
    return parts


def _check(other: OtherProjection, dataset: Dataset, report: Report) -> None:
    """Refuse totals that cannot be people in our years, and note surprising ones."""
    first, last = dataset.years[0], dataset.years[-1]
    shared = [year for year in other.years if first <= year <= last]
    if not shared:
        raise InputError(f"{other.name} has no figure to compare. Give one from {first} to {last}.")
    if any(max(by_year.values()) >= PEOPLE[1] for by_year in other.totals.values()):
        raise InputError(f"{other.name} has a figure too large to be a number of people.")
    if outside := [year for year in other.years if year not in shared]:
        report.note(f"Its figures for {some(outside)} lie outside our years, {first} to {last}.")
    launch = dataset.launch.sum(axis=(1, 2))
    for year in shared:
        given = {place: by_year[year] for place, by_year in other.totals.items() if year in by_year}
        theirs, ours = sum(given.values()), sum(launch[place.towns].sum() for place in given)
        times = max(theirs, ours) / max(min(theirs, ours), 1)
        about = f"{other.name}: {theirs:,} people in {year}, against {ours:,.0f} in {first}"
        if times > _IMPLAUSIBLE:
            raise InputError(f"{about}. Give whole numbers of people, not thousands or percents.")
        if times > _SURPRISING:
            report.note(f"Check {about}. A comparison is of all residents.")


def _refuse_regrouping(dataset: Dataset) -> None:
    """Refuse new groupings that change an area for which the comparison has its own total."""
    towns = {place: place.towns for place in dataset.places.all}
    for place in dataset.comparison.totals if dataset.comparison else ():
        if not np.array_equal(towns.get(place, []), place.towns):
            raise InputError(
                f"The comparison has figures for {place.name}, so its towns cannot change. Give "
                "the grouping another name."
            )
