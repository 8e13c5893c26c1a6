"""The Census Bureau's yearly estimates for towns. They are for July, and a launch is for April."""

import re
from dataclasses import replace

from projection_engine.importing.reading.headings import POPULATION, Figures
from projection_engine.importing.reading.observations import FigureTable
from projection_engine.importing.reading.sheets import Sheet
from projection_engine.importing.reading.table import Table, header_row, table_under
from projection_engine.importing.report import Report

_TOWNS = 61  # the summary level of a whole town, and not of a county or a part of a town
_CENSUS_INTERVAL = 10


def read_flat_file(sheet: Sheet, report: Report) -> FigureTable | None:
    """Read a file such as sub-est2025_25.csv."""
    at = header_row(sheet, r"POPESTIMATE\d{4}")
    if at is None:
        return None
    table = table_under(sheet, at, report)
    if (level := table.column("sumlev")) is not None:
        towns = [(n, row) for n, row in table.rows if row[level].lstrip("0") == str(_TOWNS)]
        table = replace(table, rows=towns or table.rows)
    # PLACE is a Census place's code, and is 00000 for a town.
    header = ["" if heading.upper() == "PLACE" else heading for heading in table.header]
    return _estimates(replace(table, header=header), r"ESTIMATESBASE(\d{4})", r"POPESTIMATE(\d{4})")


def read_printed_table(sheet: Sheet, report: Report) -> FigureTable | None:
    """Read the table that has "Population Estimate (as of July 1)" over a row of years."""
    at = header_row(sheet, r"Population Estimate \(as of July 1\)")
    if at is None or at + 1 == len(sheet.rows):
        return None
    upper, lower = sheet.rows[at : at + 2]
    header = [low or high for low, high in zip(lower, upper + [""] * len(lower), strict=False)]
    table = table_under(sheet, at + 1, report, header)
    rows = [(number, [name.lstrip("."), *rest]) for number, (name, *rest) in table.rows]
    return _estimates(replace(table, rows=rows), r"April 1, (\d{4}) Estimates Base", r"(\d{4})")


def _estimates(table: Table, april: str, july: str) -> FigureTable:
    columns, notes = {}, []
    for at, heading in enumerate(table.header):
        base, estimate = (re.fullmatch(form, heading, re.IGNORECASE) for form in (april, july))
        if estimate and int(estimate[1]) % _CENSUS_INTERVAL == 0:
            notes.append(f"{table.name}: left out July {estimate[1]}, as the census is for April.")
        elif year := base or estimate:
            columns[at] = Figures(POPULATION, int(year[1]))
    return FigureTable(table, columns, notes=tuple(notes))
