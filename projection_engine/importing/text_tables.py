"""Delimited text as people save it, plain or compressed, read a piece at a time."""

import codecs
import csv
import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import pandas as pd

from projection_engine.errors import InputError

_DELIMITERS = ",;\t|"
_HEAD_BYTES = 1 << 16
_MOST_TITLE_LINES = 30
_ROWS_AT_ONCE = 100_000
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_DAMAGE = (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, UnicodeError, csv.Error)

Header = tuple[str, ...]


@dataclass(frozen=True)
class TextFile:
    path: Path
    member: str | None = None  # within a zip, which is read in place and never unpacked

    @property
    def name(self) -> str:
        return f"{self.path.name}/{self.member}" if self.member else self.path.name

    @contextmanager
    def open(self) -> Iterator[IO[str]]:
        try:
            with self._bytes() as raw:
                wide = raw.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
                raw.seek(0)
                yield io.TextIOWrapper(raw, "utf-16" if wide else "utf-8-sig", errors="replace")
        except (*_DAMAGE, pd.errors.ParserError) as error:
            raise InputError(f"{self.name} is damaged or cut short: {error}") from error

    @contextmanager
    def _bytes(self) -> Iterator[IO[bytes]]:
        if self.member is None:
            with self.path.open("rb") as file:
                zipped = file.read(2) == b"\x1f\x8b"
                file.seek(0)
                yield gzip.GzipFile(fileobj=file) if zipped else file  # type: ignore[misc]
            return
        with zipfile.ZipFile(self.path) as archive:
            try:
                member = archive.open(self.member)
            except RuntimeError as error:
                raise InputError(f"{self.name} cannot be read: {error}. Unzip it first.") from error
            with member:
                yield member


@dataclass(frozen=True)
class TextTable:
    file: TextFile
    header: Header  # trimmed, in capitals
    delimiter: str
    header_line: int

    def pieces(self, columns: Collection[str]) -> Iterator[pd.DataFrame]:
        """These columns as text, indexed by row number. Empty rows are left out."""
        if twice := [column for column in columns if self.header.count(column) > 1]:
            raise InputError(f"{self.file.name} has two columns called {twice[0]}. Remove one.")
        names = [name if name in columns else f"_{i}" for i, name in enumerate(self.header)]
        with self.file.open() as text:
            for _ in range(self.header_line - 1):
                text.readline()
            for piece in pd.read_csv(
                text,
                sep=self.delimiter,
                header=0,
                names=names,
                usecols=list(columns),
                index_col=False,
                dtype=str,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=self.delimiter != "\t",
                chunksize=_ROWS_AT_ONCE,
            ):
                piece.index += self.header_line + 1
                yield piece[~_empty_rows(piece)]


def text_files(path: Path) -> list[TextFile]:
    """The file, or the tables in it if it is a zip."""
    if not zipfile.is_zipfile(path):
        return [TextFile(path)]
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
    except zipfile.BadZipFile as error:
        raise InputError(f"{path.name} is damaged or cut short: {error}") from error
    if tables := [TextFile(path, name) for name in names if name.lower().endswith(_TEXT_SUFFIXES)]:
        return tables
    raise InputError(f"{path.name} is a workbook, or a zip with no CSV file in it. Save it as CSV.")


def find_table(file: TextFile, recognises: Callable[[Header], bool]) -> TextTable | None:
    """The table under the first line that is recognised as a header."""
    with file.open() as text:
        lines = text.read(_HEAD_BYTES).split("\n")[:_MOST_TITLE_LINES]
        for number, line in enumerate(lines, start=1):
            for delimiter in _DELIMITERS:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
                header = tuple(cell.strip().upper() for cell in cells)
                if recognises(header):
                    return TextTable(file, header, delimiter, number)
    return None


def _empty_rows(piece: pd.DataFrame) -> "pd.Series[bool]":
    empty = pd.Series(True, index=piece.index)
    for column in piece.columns:
        if empty.any():
            empty &= piece[column].str.strip() == ""
    return empty
