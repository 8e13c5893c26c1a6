"""Excel workbooks, as rows of text."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from projection_engine.errors import InputError
from projection_engine.importing.reading.files import COMMAND_LINE, InputFile

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)
_CELL = re.compile(rb"""\br\s*=\s*["']([A-Za-z]*)(\d+)["']""")


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_EXCEL))


def read(file: InputFile, content: bytes) -> Iterator[tuple[str, list[list[str]]]]:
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
    if isinstance(cell, float):
        if cell.is_integer():
            return f"{cell:.0f}"
        # A fourth place keeps 1.234 from looking like a thousand and more.
        return f"{cell}0" if re.fullmatch(r"\d+\.\d{3}", str(cell)) else str(cell)
    return "" if cell is None else str(cell)


def _check_size(file: InputFile, content: bytes) -> None:
    """The reader fills the whole rectangle out to the farthest cell."""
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
