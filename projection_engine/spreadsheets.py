"""Write tables to an Excel workbook."""

import io
from collections.abc import Mapping

import pandas as pd

TIME_COLUMNS = ("year", "start_year", "end_year")
_WIDEST_COLUMN = 100

SOURCES_SHEET = "Assumptions and sources"


def to_workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """Return an .xlsx file with a sheet for each table. Text never becomes a formula or link."""
    import xlsxwriter  # only here, so that the names above cost nothing at start-up

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        words = book.add_format({"text_wrap": True, "valign": "top"})
        people = book.add_format({"num_format": "#,##0"})
        for name, frame in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for at, (heading, cells) in enumerate(frame.items()):
                width = max(len(str(cell)) for cell in (heading, *cells.unique()))
                sheet.set_column(at, at, min(width + 4, _WIDEST_COLUMN))
                sheet.write_string(0, at, heading, bold)
                for row, cell in enumerate(cells.tolist(), start=1):
                    if isinstance(cell, str):  # never `write`, which looks for formulas and links
                        sheet.write_string(row, at, cell, words)
                    elif not pd.isna(cell):
                        is_count = isinstance(cell, int) and heading not in TIME_COLUMNS
                        sheet.write_number(row, at, cell, people if is_count else None)
    return file.getvalue()
