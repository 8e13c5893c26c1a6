"""MAPC's MassBuilds export, in which `name` is the project and `municipal` is its town."""

from projection_engine.importing.reading.sheets import Sheet
from projection_engine.importing.reading.table import Table, header_row, table_under
from projection_engine.importing.report import Report

_COLUMNS = ("municipal(ity)?", "status", "hu", "year compl", "stalled")


def read(sheet: Sheet, report: Report) -> Table | None:
    """Return the projects that have homes, as a plain list."""
    at = header_row(sheet, "municipal(ity)?", "status", "hu")
    if at is None:
        return None
    table = table_under(sheet, at, report)
    kept = [column for form in _COLUMNS if (column := table.column(form)) is not None]
    rows = [(number, [row[column] for column in kept]) for number, row in table.rows]
    with_homes = [(number, row) for number, row in rows if row[_COLUMNS.index("hu")]]
    return Table(table.name, [table.header[column] for column in kept], with_homes)
