"""Delimited text that is too large to hold whole, read a piece at a time."""

import csv
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

import pandas as pd

from projection_engine.errors import InputError
from projection_engine.importing.reading.files import InputFile, NotTextError
from projection_engine.importing.reading.sheets import MAX_TITLE_ROWS, delimiter_of

_HEAD_BYTES = 1 << 16
_ROWS_AT_ONCE = 100_000

Header = tuple[str, ...]


@dataclass(frozen=True)
class Stream:
    file: InputFile
    header: Header  # trimmed, in capitals
    delimiter: str
    header_line: int

    def pieces(self, columns: Collection[str]) -> Iterator[pd.DataFrame]:
        """These columns as text, indexed by row number. Empty rows are left out."""
        if twice := [column for column in columns if self.header.count(column) > 1]:
            raise InputError(f"{self.file.name} has two columns called {twice[0]}. Remove one.")
        names = [name if name in columns else f"_{i}" for i, name in enumerate(self.header)]
        with self.file.text_stream() as text:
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


def find_stream(file: InputFile, recognizes: Callable[[Header], bool]) -> Stream | None:
    """The table under the first line that is recognized as a header."""
    try:
        with file.text_stream() as text:
            head = text.read(_HEAD_BYTES).removeprefix("\ufeff")
    except NotTextError:
        return None
    for number, line in enumerate(head.split("\n")[:MAX_TITLE_ROWS], start=1):
        if recognizes(tuple(re.findall(r"\w+", line.upper()))):
            delimiter = delimiter_of(line)
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            return Stream(file, tuple(cell.strip().upper() for cell in cells), delimiter, number)
    return None


def _empty_rows(piece: pd.DataFrame) -> "pd.Series[bool]":
    empty = pd.Series(True, index=piece.index)
    for column in piece.columns:
        if empty.any():
            empty &= piece[column].str.strip() == ""
    return empty
