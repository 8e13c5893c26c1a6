"""Read an upload of stored format 1, which has no kind or year, as it was read when stored.

Version 0.1.0 took a table with no stated measure as population, and one with no year as the launch
year. Each table gets its own assumptions. Whatever is refused for another reason stays so.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from projection_engine.dataset.model import Dataset
from projection_engine.importing.contents import Contents, recognize
from projection_engine.importing.reading import cells, labels, plain
from projection_engine.importing.reading.files import InputFile, unpacked
from projection_engine.importing.reading.headings import POPULATION
from projection_engine.importing.reading.observations import (
    FigureTable,
    census_matching,
    read_figures,
    share_of_people,
    unknown_measure,
)
from projection_engine.importing.reading.sheets import read_sheets
from projection_engine.importing.reading.table import Table, find_table
from projection_engine.importing.report import GIVE_KIND, Report

# Figures below this share of a place's people are of something else, such as homes or jobs.
_MIN_SHARE_OF_PEOPLE = 0.6
# Version 0.1.0 skipped a sheet with such a label, and used the rest of its workbook.
_WAS_SKIPPED = re.compile(
    r"\b(household|families|seniors?|child(ren)?|adults?|visitors|employment|jobs|workers|"
    r"labou?r force|housing|dwellings|homes|permits|enrol+ments?|students?|voters|income|"
    r"net migration|migrants|density|percent(ages?)?|rates?|hispanic|latino|asian|white|black|"
    r"african american|foreign born|veterans?|teen(age)?|infant|fetal|cancer|overdose|covid|"
    r"occurrence|summer|seasonal|peak|daytime|elderly|youth|(school|working|voting) age|"
    r"in households|excluding group quarters|(aged?|ages|under|over) \d\d?|\d\d (plus|and over))\b"
)


def recognize_as_stored(file: InputFile, dataset: Dataset, report: Report) -> Contents:
    """Sort a file's tables, and supply the measure and year of those that do not say them."""
    contents = recognize([file], report, places=dataset.places)
    assumed = []
    for table in _tables_without_kind(file, report):
        measure = next(filter(None, map(labels.measure_named, labels.labels(table))), POPULATION)
        figures = plain.read(table, dataset.places, measure)
        is_unsaid = not any(map(labels.measure_named, [*table.header, *labels.labels(table)]))
        assumed.append(replace(figures, check_against_population=is_unsaid))
        _note(report, table, measure)
    contents.figures = [_completed(f, dataset, report) for f in (*contents.figures, *assumed)]
    return contents


def _tables_without_kind(file: InputFile, report: Report) -> Iterator[Table]:
    """Yield the tables of figures whose kind the report asks for, and withdraw each question."""
    problems = [line for problem in report.problems for line in problem.splitlines()]
    asked = [line for line in (*problems, *report.notes) if GIVE_KIND in line]
    if not asked:
        return
    sheets = [sheet for part in unpacked(file) for sheet in read_sheets(part)]
    tables = [table for sheet in sheets if (table := find_table(sheet, Report()))]
    for table in tables:
        forms = (f"{table.name} is labeled", f"{table.name} does not say")
        own = [line for line in asked if any(form in line for form in forms)]
        said = cells.words(" ".join(labels.labels(table)))
        was_misread = labels.part_named(table, has_ages=True)
        if own and not was_misread and not (len(tables) > 1 and _WAS_SKIPPED.search(said)):
            report.notes = [note for note in report.notes if note not in own]
            report.problems = {p: None for p in report.problems if own[0] not in p}
            yield table


def _completed(figures: FigureTable, dataset: Dataset, report: Report) -> FigureTable:
    """Return a table with the year that it had, unless its figures show that it was misread."""
    table, launch = figures.table, dataset.launch_year
    has_years = figures.years or "year" in table.roles
    if not figures.check_against_population and (has_years or figures.censuses):
        return figures
    if figures.is_survey:
        return figures.dated(launch)
    trusted = replace(figures, check_against_population=False)
    found = read_figures(trusted, dataset, Report())
    if (
        figures.check_against_population
        and found
        and share_of_people(found, dataset) < _MIN_SHARE_OF_PEOPLE
    ):
        raise unknown_measure(table.name)
    undated = [observation for observation in found if not observation.years]
    if not undated:
        return trusted
    people = [observation for observation in undated if observation.measure == POPULATION]
    year = census_matching(people, dataset) or launch
    _note(report, table, f"figures for {year}")
    return replace(trusted, years=range(year, year + 1))


def _note(report: Report, table: Table, what: str) -> None:
    report.note(f"{table.name} is taken as {what}, as it was when you uploaded it.")
