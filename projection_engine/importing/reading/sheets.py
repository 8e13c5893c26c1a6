"""Delimited text, workbooks and JSON, each as rows of clean text."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from projection_engine.errors import InputError
from projection_engine.importing.reading import cells, headings, workbooks
from projection_engine.importing.reading.files import InputFile

_DELIMITERS = ",;\t|"
_SAMPLE = 100_000  # characters
MAX_TITLE_ROWS = 60

Row = list[str]


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str  # as a message gives it
    rows: list[Row]


def read_sheets(file: InputFile) -> list[Sheet]:
    content = file.content()
    if workbooks.is_workbook(content):
        return [
            _sheet(file, f"{file.name}, sheet {name}", rows)
            for name, rows in workbooks.read(file, content)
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
            raise workbooks.too_large(file)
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
    """A list of rows, as the Census API replies, or a list of records."""
    try:
        rows = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file.name} is not whole JSON: {error}. Download it again.") from error
    if isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows):
        names = list(rows[0])
        rows = [names, *([row.get(name) for name in names] for row in rows)]
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise InputError(f"{file.name} is JSON, but not a list of rows, as the Census API gives.")
    return [[workbooks.as_text(cell) for cell in row] for row in rows]
