"""MAPC's MassBuilds export, in which `name` is the project and `municipal` is its town."""

from projection_engine.dataset.places import Places
from projection_engine.importing.reading.sheets import Sheet
from projection_engine.importing.reading.table import Table, header_row, table_under
from projection_engine.importing.report import Report, some

_COLUMNS = ("municipal(ity)?", "status", "hu", "year compl", "stalled")


def read(sheet: Sheet, places: Places, report: Report) -> Table | None:
    """Return the projects that have homes, as a plain list."""
    at = header_row(sheet, "municipal(ity)?", "status", "hu")
    if at is None:
        return None
    table = table_under(sheet, at, report)
    kept = [column for form in _COLUMNS if (column := table.column(form)) is not None]
    rows = [(number, [row[column] for column in kept]) for number, row in table.rows]
    rows = [(number, row) for number, row in rows if row[_COLUMNS.index("hu")].strip("0.")]
    # Some projects have no town, or are in Devens, which is none.
    if stray := [number for number, row in rows if not places.named(row[0])]:
        report.note(f"{table.name}: left out projects in no known town, in rows {some(stray)}.")
    in_towns = [(number, row) for number, row in rows if number not in stray]
    return Table(table.name, [table.header[column] for column in kept], in_towns)
