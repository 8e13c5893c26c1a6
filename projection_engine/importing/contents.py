"""Recognize each file, and sort what it holds by kind."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from projection_engine.errors import InputError, quoted
from projection_engine.importing.boundaries.formats import is_boundaries
from projection_engine.importing.kinds import groupings, pipeline
from projection_engine.importing.pums.records import is_pums
from projection_engine.importing.reading import labels
from projection_engine.importing.reading.files import InputFile, unpacked
from projection_engine.importing.reading.grade_tables import GradeTable
from projection_engine.importing.reading.recognition import (
    has_figures,
    tables_in,
    why_not_figures,
)
from projection_engine.importing.reading.streams import Stream, find_stream
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report
from projection_engine.importing.template import ABOUT_SHEET
from projection_engine.spreadsheets import SOURCES_SHEET

_KNOWN_KINDS = (
    "A table needs a column of places, called town or county, and columns of population, births, "
    "deaths, group quarters, households or homes, or of names that group the towns. "
    "School enrollment needs grades and school years. "
    "massproj data template writes an example of each."
)
_NO_TABLE = "has no table that massproj reads"


@dataclass
class Contents:
    """What the files hold, by kind."""

    figures: list[Table] = field(default_factory=list)
    pipelines: list[Table] = field(default_factory=list)
    groupings: list[Table] = field(default_factory=list)
    enrollment: list[GradeTable] = field(default_factory=list)
    microdata: list[Stream] = field(default_factory=list)
    boundaries: list[InputFile] = field(default_factory=list)


def recognize(files: Sequence[InputFile], report: Report) -> Contents:
    contents = Contents()
    for given in files:
        with report.collecting():
            if is_boundaries(given):
                contents.boundaries.append(given)
                continue
            parts = [
                part for file in unpacked(given) for part in _sort_tables(file, contents, report)
            ]
            skipped = [(name, why) for name, why in parts if why]
            if len(skipped) == len(parts):
                raise InputError(
                    " ".join(f"{name} {why}." for name, why in skipped if why != _NO_TABLE)
                    or f"{given.name} is not a kind of file that massproj reads. {_KNOWN_KINDS}"
                )
            for name, why in skipped:
                report.note(f"Skipped {name}, which {why}.")
    return contents


def _sort_tables(file: InputFile, contents: Contents, report: Report) -> Iterator[tuple[str, str]]:
    """Put each table of the file with its kind, and tell its name and why it has none."""
    if stream := find_stream(file, is_pums):
        contents.microdata.append(stream)
        yield file.name, ""
        return
    for name, table in tables_in(file, report):
        if name.endswith(f", sheet {ABOUT_SHEET}") and table is None:
            continue
        if name.endswith(f", sheet {SOURCES_SHEET}"):
            continue
        yield name, _NO_TABLE if table is None else _sort_table(table, contents)


def _sort_table(table: Table | GradeTable, contents: Contents) -> str:
    """Put the table with its kind, or else say why it has none."""
    if isinstance(table, GradeTable):
        contents.enrollment.append(table)
        return ""
    if labels.is_other_result(table):
        return "is a result that cannot be fed back. Use the population or totals table"
    if pipeline.is_pipeline(table):
        contents.pipelines.append(table)
    elif has_figures(table):
        if why := why_not_figures(table):
            return why
        contents.figures.append(table)
    elif pipeline.has_homes(table):
        return "may hold the homes that stand already. If they are projects, add a status column"
    elif unread := groupings.unread_measure(table):
        return (
            f"has the heading {quoted(unread)}, which massproj does not read. Give counts for all "
            "residents, under population, births, deaths, group quarters or households"
        )
    elif groupings.is_grouping(table):
        contents.groupings.append(table)
    else:
        return _NO_TABLE
    return ""
