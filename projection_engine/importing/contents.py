"""Sort what the files hold by kind. A table whose kind is not established is not read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from projection_engine.dataset.folder import bundled_dataset
from projection_engine.dataset.places import Places
from projection_engine.errors import InputError
from projection_engine.importing.boundaries.reader import is_boundaries
from projection_engine.importing.choices import Choices
from projection_engine.importing.kinds import comparison, groupings, pipeline
from projection_engine.importing.publishers import READERS
from projection_engine.importing.pums.records import (
    Stream,
    find_stream,
    is_pums,
    refuse_fixed_width,
)
from projection_engine.importing.reading import plain
from projection_engine.importing.reading.files import InputFile, unpacked
from projection_engine.importing.reading.grade_tables import GradeTable, find_grade_table
from projection_engine.importing.reading.headings import BIRTH_RATE, DEATH_RATE
from projection_engine.importing.reading.observations import FigureTable
from projection_engine.importing.reading.row_places import with_standard_headings
from projection_engine.importing.reading.sheets import Sheet, read_sheets
from projection_engine.importing.reading.table import Table, find_table
from projection_engine.importing.report import GIVE_KIND, NotEstablishedError, Report
from projection_engine.importing.template import ABOUT_SHEET, TemplateEdits
from projection_engine.spreadsheets import SOURCES_SHEET

_NOT_TABLES = (
    "-Column-Metadata.csv",
    "-Table-Notes.txt",
    "_metadata.csv",
    "_codebook.txt",
    f", sheet {SOURCES_SHEET}",
)


@dataclass
class Contents:
    """What the files hold, by kind."""

    figures: list[FigureTable] = field(default_factory=list)
    comparisons: list[FigureTable] = field(default_factory=list)
    pipelines: list[Table] = field(default_factory=list)
    groupings: list[Table] = field(default_factory=list)
    enrollment: list[GradeTable] = field(default_factory=list)
    microdata: list[Stream] = field(default_factory=list)
    boundaries: list[InputFile] = field(default_factory=list)
    templates: TemplateEdits = field(default_factory=TemplateEdits)


def recognize(
    files: Sequence[InputFile],
    report: Report,
    choices: Choices | None = None,
    places: Places | None = None,
) -> Contents:
    """Sort the files' tables. `places` are those that a title may name; by default the bundled."""
    sorter = _Sorter(report, choices or Choices(), places or bundled_dataset().places)
    seen = set()
    for file in files:
        key = file.name, file.source if isinstance(file.source, bytes) else file.source.absolute()
        with report.collecting():
            if key in seen:
                raise InputError(f"{file.name} is given twice. Give each file once.")
            seen.add(key)
            sorter.add_file(file)
    return sorter.contents


@dataclass
class _Sorter:
    """Adds each file's tables to `contents`, under their kinds."""

    report: Report
    choices: Choices
    places: Places
    contents: Contents = field(default_factory=Contents)

    def add_file(self, given: InputFile) -> None:
        """Add a file's tables. One of unknown kind is skipped if the file has others."""
        if is_boundaries(given):
            self.contents.boundaries.append(given)
            return
        skipped: list[str] = []
        rows = [count for file in unpacked(given) for count in self._add_tables(file, skipped)]
        if not rows:
            raise NotEstablishedError("\n".join(skipped) or f"{given.name} holds no table.")
        if not any(rows):
            raise InputError(f"{given.name} has a header, but no rows under it.")
        for why in skipped:
            self.report.note(f"Skipped a table. {why}")

    def _add_tables(self, file: InputFile, skipped: list[str]) -> Iterator[int]:
        """Add each table, and yield how many rows it has. Say in `skipped` why any is not added."""
        refuse_fixed_width(file)
        if stream := find_stream(file, is_pums):
            self.contents.microdata.append(stream)
            yield 1
            return
        sheets = [] if file.name.endswith(_NOT_TABLES) else read_sheets(file)
        if (edited := self.contents.templates.edited_sheets(sheets, self.report)) is not None:
            sheets = edited
            yield 1  # a template with no edits is no fault
        for sheet in sheets:
            try:
                if not sheet.name.endswith(_NOT_TABLES):
                    yield len(self._add_sheet(sheet).rows)
            except NotEstablishedError as error:
                if not sheet.name.endswith(f", sheet {ABOUT_SHEET}"):
                    skipped.append(str(error))

    def _add_sheet(self, sheet: Sheet) -> Table:
        """Put a sheet's table with its kind, and return it."""
        choices, contents = self.choices, self.contents
        for read in READERS:
            if published := read(sheet, self.report):
                choices.check(sheet.name, *published.measures)
                tables = contents.comparisons if choices.kind == "comparison" else contents.figures
                tables.append(published.dated(choices.year))
                return published.table
        if projects := pipeline.read_massbuilds(sheet, self.places, self.report):
            choices.check(sheet.name, "pipeline")
            contents.pipelines.append(projects)
            return projects
        if choices.kind in (None, "enrollment") and (grades := find_grade_table(sheet)):
            contents.enrollment.append(replace(grades, fall=choices.year))
            return grades.table
        if choices.kind == "enrollment":
            raise NotEstablishedError(
                f"{sheet.name} has no row or column of grades, such as K, 1, 2."
            )
        table = find_table(sheet, self.report)
        if table is None or not with_standard_headings(table, self.places).place_columns:
            raise NotEstablishedError(
                f"{sheet.name} has no table that massproj reads. A table needs a column of places, "
                "called town or county, or school grades. massproj data template writes examples."
            )
        self._add_plain(table)
        return table

    def _add_plain(self, table: Table) -> None:
        """Add a table in no publisher's layout, by the user's kind or else its headings."""
        kind, contents = self.choices.kind, self.contents
        if kind == "pipeline" or (not kind and pipeline.is_pipeline(table)):
            contents.pipelines.append(table)
        elif kind == "groupings":
            contents.groupings.append(table)
        elif kind == "comparison":
            figures = comparison.figure_table(table, self.places, self.report)
            contents.comparisons.append(figures.dated(self.choices.year))
        elif kind or plain.has_figures(table):
            rates = DEATH_RATE if "sex" in table.roles else BIRTH_RATE
            figures = plain.read(
                table, self.places, rates if kind == "rates" else self.choices.measure
            )
            is_totals = kind == "control-totals"
            contents.figures.append(
                replace(figures.dated(self.choices.year), only_future_years=is_totals)
            )
        elif pipeline.has_homes(table):
            raise NotEstablishedError(
                f"{table.name} may hold the homes that stand already. If they are projects, add a "
                f"status column, or {GIVE_KIND}."
            )
        elif groupings.is_grouping(table):
            contents.groupings.append(table)
        else:
            plain.read(table, self.places)  # refuses it, and says what is missing
