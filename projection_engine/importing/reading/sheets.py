"""Read delimited text, Excel workbooks and JSON as rows of clean text."""

import csv
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from projection_engine.errors import InputError
from projection_engine.importing.reading import cells, headings
from projection_engine.importing.reading.files import COMMAND_LINE, InputFile

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)
_CELL = re.compile(rb"""\br\s*=\s*["']([A-Za-z]*)(\d+)["']""")
_DELIMITERS = ",;\t|"
_SAMPLE = 100_000  # characters
MAX_TITLE_ROWS = 60
Row = list[str]


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_EXCEL))


def _worksheets(file: InputFile, content: bytes) -> Iterator[tuple[str, list[list[str]]]]:
    """Yield the name and rows of each sheet in a workbook."""
    try:
        if not content.startswith(_OLD_EXCEL):
            _check_size(file, content)
        elif file.limits != COMMAND_LINE:  # its size cannot be told beforehand
            raise InputError(f"{file.name} is an old or locked workbook. Save it as .xlsx or CSV.")
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            yield name, _rows(book.get_sheet_by_name(name))
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{file.name} is damaged or locked: {error}. Save it again.") from error


def too_large(file: InputFile) -> InputError:
    return InputError(
        f"{file.name} has over {file.limits.rows:,} rows or {file.limits.cells:,} cells, which is "
        "the most that is read. Keep only the rows and columns that you need."
    )


def as_text(cell: object) -> str:
    """Return a workbook's or JSON's cell as the text that a CSV file would hold."""
    if isinstance(cell, float):
        if cell.is_integer():
            return f"{cell:.0f}"
        # A fourth place keeps 1.234 from looking like a thousand and more.
        return f"{cell}0" if re.fullmatch(r"\d+\.\d{3}", str(cell)) else str(cell)
    return "" if cell is None else str(cell)


def _check_size(file: InputFile, content: bytes) -> None:
    """Refuse too large a workbook before the reader fills it out to its farthest cell."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        file.refuse_beyond(sum(part.file_size for part in parts), file.limits.table_bytes)
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{file.name} is not an Excel workbook. Save it as .xlsx or CSV.")
        area = 0
        for part in parts:
            columns, last_row = set(), 0
            for column, row in (found.groups() for found in _CELL.finditer(archive.read(part))):
                columns.add(column.upper()[:9])
                last_row = max(last_row, int(row[:9]) if column else 0)
            area += last_row * max(map(_column_number, columns), default=0)
    if area > file.limits.cells:
        raise too_large(file)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**at for at, letter in enumerate(letters[::-1]))


def _rows(sheet: CalamineSheet) -> list[list[str]]:
    rows = [[as_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    # A label merged down several rows belongs to each of them.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row) and not re.fullmatch(r"\d{1,3}(\.\d+)?", rows[top][left]):
                row[left] = rows[top][left]
    return rows


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows of a text file, or of one sheet of a workbook."""

    name: str  # as a message gives it
    rows: list[Row]


def read_sheets(file: InputFile) -> list[Sheet]:
    """Return a file's sheets, whatever its format."""
    content = file.content()
    if is_workbook(content):
        return [
            _sheet(file, f"{file.name}, sheet {name}", rows)
            for name, rows in _worksheets(file, content)
        ]
    text = file.text().replace("\0", "")
    start = text.lstrip()[:200].casefold()
    if not start:
        raise InputError(f"{file.name} is empty. Save or download it again.")
    if start.startswith(("<!doctype", "<html", "<?xml", "%pdf")):
        raise InputError(f"{file.name} is a web page or a document. Save its table as CSV.")
    is_json = re.match(r'\[\s*[\[{\]]|\{\s*"', start) or file.name.lower().endswith(".json")
    return [_sheet(file, file.name, _json(file, text) if is_json else _delimited(file, text))]


def _sheet(file: InputFile, name: str, rows: Iterable[Row]) -> Sheet:
    kept: list[Row] = []
    seen: dict[str, str] = {}  # labels repeat, so each is cleaned and stored once
    count = 0
    for row in rows:
        count += len(row)
        if len(kept) >= file.limits.rows or count > file.limits.cells:
            raise too_large(file)
        kept.append([seen.get(c) or seen.setdefault(c, cells.cleaned(c)) for c in row])
    return Sheet(name, kept)


def delimiter_of(text: str) -> str:
    """Return the separator that gives a row of the most known headings.

    A general sniffer counts characters, and is misled by titles and by the commas in Census names.
    """
    lines = text[:_SAMPLE].splitlines()[:MAX_TITLE_ROWS]

    def best_row(delimiter: str) -> tuple[int, int]:
        rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        return max((sum(bool(headings.role(cell)) for cell in row), len(row)) for row in rows)

    return max(_DELIMITERS, key=best_row)


def _delimited(file: InputFile, text: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    try:
        yield from csv.reader(lines, delimiter=delimiter_of(text), skipinitialspace=True)
    except csv.Error as error:
        raise InputError(f"{file.name} is not CSV: {error}. Look for a stray quote.") from error


def _json(file: InputFile, text: str) -> list[Row]:
    """Parse a list of rows, as the Census API replies, or a list of records."""
    try:
        rows = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file.name} is not whole JSON: {error}. Download it again.") from error
    if isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows):
        names = list(rows[0])
        rows = [names, *([row.get(name) for name in names] for row in rows)]
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise InputError(f"{file.name} is JSON, but not a list of rows, as the Census API gives.")
    return [[as_text(cell) for cell in row] for row in rows]
