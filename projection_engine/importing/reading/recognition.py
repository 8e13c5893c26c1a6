"""From a file to its tables, and from a table of figures to observations, whoever published it."""

from collections.abc import Container, Iterator

from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import census_tables, labels, wonder
from projection_engine.importing.reading.columns import (
    figure_columns,
    note_unused,
    without_blank_details,
)
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.reading.grade_tables import GradeTable, find_grade_table
from projection_engine.importing.reading.headings import BIRTHS, DEATHS, POPULATION
from projection_engine.importing.reading.observations import Observation, observations
from projection_engine.importing.reading.sheets import read_sheets
from projection_engine.importing.reading.table import Table, find_table
from projection_engine.importing.report import Report

_CENSUS_NOTES = ("-Column-Metadata.csv", "-Table-Notes.txt")


def tables_in(file: InputFile, report: Report) -> Iterator[tuple[str, Table | GradeTable | None]]:
    if file.name.endswith(_CENSUS_NOTES):
        yield file.name, None
        return
    sheets = read_sheets(file)
    tables = [
        find_grade_table(sheet) or find_table(census_tables.from_table_view(sheet), report)
        for sheet in sheets
    ]
    if any(tables) and not any(isinstance(t, GradeTable) or t.rows for t in tables if t):
        raise InputError(f"{file.name} has a header, but no rows under it.")
    yield from zip((sheet.name for sheet in sheets), tables, strict=True)


def has_figures(table: Table) -> bool:
    by_age_or_sex = {"age", "sex"} & set(table.roles)
    return bool(by_age_or_sex or census_tables.is_census(table) or figure_columns(table))


def why_not_figures(table: Table) -> str:
    """The publishers' own tables say what they hold in other ways."""
    is_published = census_tables.is_census(table) or wonder.is_wonder(table)
    return "" if is_published else labels.why_not_read(table)


def read_figures(table: Table, dataset: Dataset, report: Report) -> list[Observation]:
    if census_tables.is_census(table):
        found = list(census_tables.census_observations(table, dataset, report))
    elif not (columns := figure_columns(table)):
        raise InputError(
            f"{table.name} has no column of figures. Call it population, births, deaths, group "
            "quarters or households."
        )
    elif wonder.is_wonder(table):
        found = list(wonder.wonder_observations(table, dataset, report))
    else:
        labels.refuse_mixed_rows(table)
        table = labels.with_labeled_sex(without_blank_details(table), report)
        note_unused(table, columns, report)
        found = _dated(list(observations(table, columns, dataset, report)), table, report)
        means = {
            f.measure for at, f in columns.items() if labels.is_yearly(table, table.header[at])
        }
        found = _year_by_year(found, means & {BIRTHS, DEATHS}, report)
        if table.title and any(observation.measure == POPULATION for observation in found):
            report.note(f"{table.name} is titled {quoted(table.title)}, and read as all residents.")
    if table.rows and not found and not report.problems:
        raise InputError(f"{table.name} has only totals. Give a row for each place.")
    return found


def _dated(found: list[Observation], table: Table, report: Report) -> list[Observation]:
    if all(observation.years for observation in found) or not (years := labels.year_named(table)):
        return found
    said = f"{years[0]}" if len(years) == 1 else f"{years[0]} to {years[-1]}"
    report.note(f"{table.name} has no column of years, so {said} is taken from its title or name.")
    return [o._replace(years=o.years or years) for o in found]


def _year_by_year(
    found: list[Observation], means: Container[str | None], report: Report
) -> list[Observation]:
    """A yearly mean of events stands for each year of its span."""
    each = []
    for observation in found:
        span = observation.years
        if span and len(span) > 1 and observation.measure in means:
            report.note(
                f"{observation.table}: took its {observation.measure} as a mean for each year."
            )
            each += [observation._replace(years=range(year, year + 1)) for year in span]
        else:
            each.append(observation)
    return each
