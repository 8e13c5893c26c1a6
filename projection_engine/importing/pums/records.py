"""Read person records in pieces, from the Census Bureau's columns or IPUMS's."""

import csv
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from projection_engine.arrays import Ints
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading.files import InputFile, NotTextError
from projection_engine.importing.reading.sheets import MAX_TITLE_ROWS, delimiter_of

_HEAD_BYTES = 1 << 16
_ROWS_AT_ONCE = 100_000

Header = tuple[str, ...]
# Each field's columns. Multi-year Census files that span 2012, and that of 2018-22, have one for
# each vintage, with -9 in the one that does not apply.
_CENSUS = {
    "state": ("ST", "STATE"),
    "puma": ("PUMA", "PUMA00", "PUMA10", "PUMA20"),
    "sex": ("SEX",),
    "age": ("AGEP",),
    "weight": ("PWGTP",),
    "earlier_state": ("MIGSP", "MIGSP05", "MIGSP12"),
    "earlier_puma": ("MIGPUMA", "MIGPUMA00", "MIGPUMA10", "MIGPUMA20"),
    "grade": ("SCHG",),
}
_IPUMS = {
    "state": ("STATEFIP",),
    "puma": ("PUMA",),
    "sex": ("SEX",),
    "age": ("AGE",),
    "weight": ("PERWT",),
    "earlier_state": ("MIGPLAC1",),
    "earlier_puma": ("MIGPUMA1",),
    "grade": ("GRADEATT",),
}
_YEAR_COLUMNS = ("MULTYEAR", "YEAR")
_SERIAL = "SERIALNO"
_LIMITS = {
    "state": (1, 72),
    "puma": (1, 99_999),
    "sex": (1, 2),
    "age": (0, 135),
    "weight": (0, 1e9),
    "earlier_state": (0, 999),
    "earlier_puma": (0, 99_999),
    "grade": (0, 16),
    "year": (1000, 9999),
}
# No more than two decimals, so that 1.000 is never read as one.
_WHOLE, _DECIMAL = r"\d+(\.0{1,2})?", r"\d+(\.\d{1,2})?"
_EXPONENT = r"|\d(\.\d+)?[eE]\+?\d{1,2}"
_NOT_APPLICABLE = r"|b+|\.|N/?A|-0*9(\.0+)?"
_FIRST_YEAR_OF_SINGLE_GRADES = 2008  # in the Census Bureau's column; IPUMS keeps the older codes
_COLLEGE_GRADES, _COLLEGE_AMONG_SINGLE_GRADES = (6, 7), (15, 16)


@dataclass(frozen=True)
class Stream:
    """A delimited file that is too large to hold whole, with the position of its header."""

    file: InputFile
    header: Header  # trimmed, in capitals
    delimiter: str
    header_line: int

    def pieces(self, columns: Collection[str]) -> Iterator[pd.DataFrame]:
        """Yield these columns as text, indexed by row number. Empty rows are left out."""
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
    """Return the table under the first line that is recognized as a header, if any is."""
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


@dataclass(frozen=True, eq=False)
class Records:
    """A piece of a file. `numbers` has a column for each field, and 0 for "does not apply"."""

    file: str
    numbers: pd.DataFrame
    in_college: Ints | None  # None if the file does not say


def refuse_fixed_width(file: InputFile) -> None:
    """Refuse IPUMS's default download, whose columns are named only in a separate codebook."""
    if file.name.lower().endswith((".dat", ".dat.gz")) and re.match(rb"\d{20}", file.head()):
        raise InputError(
            f"{file.name} is a fixed-width extract with no header. At IPUMS, revise the extract, "
            "change its data format to CSV, and download it again."
        )


def is_pums(header: Header) -> bool:
    return bool({"PWGTP", "AGEP", "PERWT", "MIGPLAC1"} & set(header))


def read_records(table: Stream) -> Iterator[Records]:
    """Yield a file's person records in pieces, checked and dated."""
    layout = _CENSUS if {"PWGTP", "AGEP"} & set(table.header) else _IPUMS
    columns, name = _columns(table, layout), table.file.name
    wanted = [column for names in columns.values() for column in names]
    dated_by_serial = "year" not in columns and _SERIAL in table.header
    for piece in table.pieces(wanted + [_SERIAL] * dated_by_serial):
        numbers = pd.DataFrame(
            {field: _field(name, field, piece[names]) for field, names in columns.items()}
        )
        if "year" not in columns:
            numbers["year"] = _years(table, piece)
        in_college = None
        if "grade" in columns:
            single = (numbers["year"] >= _FIRST_YEAR_OF_SINGLE_GRADES) & (layout is _CENSUS)
            later, earlier = map(
                numbers["grade"].isin, (_COLLEGE_AMONG_SINGLE_GRADES, _COLLEGE_GRADES)
            )
            in_college = np.where(single, later, earlier).astype(np.int64)
        yield Records(name, numbers, in_college)


def refuse(file: str, bad: "pd.Series[bool]", values: pd.Series, why: str) -> None:
    """Raise an error that names the first bad row, if there is one."""
    if bad.any():
        value = values[bad].iloc[0]
        shown = quoted(value if isinstance(value, str) else f"{value:g}")
        raise InputError(f"{file}, row {bad.idxmax()}: {values.name} {shown} {why}.")


def _columns(table: Stream, layout: Mapping[str, tuple[str, ...]]) -> dict[str, list[str]]:
    found = {field: [n for n in names if n in table.header] for field, names in layout.items()}
    found["state"] = found["state"][:1]
    if missing := [layout[f][0] for f, names in found.items() if not names and f != "grade"]:
        raise InputError(
            f"{table.file.name} looks like PUMS person records, but lacks {', '.join(missing)}. "
            "Download it again with those variables."
        )
    found["year"] = [name for name in _YEAR_COLUMNS if name in table.header]
    return {field: names for field, names in found.items() if names}


def _field(file: str, field: str, text: pd.DataFrame) -> "pd.Series[float]":
    """Parse a field, taking in each row the first of its columns that applies."""
    low, high = _LIMITS[field]
    values = pd.Series(0.0, index=text.index)
    for column in text.columns:
        # A column has few distinct values, so each is parsed once.
        codes, distinct = text[column].factorize()
        labels = pd.Index(distinct).str.strip()
        is_number = labels.str.fullmatch((_DECIMAL if field == "weight" else _WHOLE) + _EXPONENT)
        may_be_blank = field not in ("weight", "age")
        understood = is_number | (labels.str.fullmatch(_NOT_APPLICABLE) & may_be_blank)
        bad = pd.Series(~understood[codes], index=text.index)
        refuse(file, bad, text[column], "is not a plain number. Use no labels or separators")
        values += (values == 0) * labels.where(is_number, "0").to_numpy(float)[codes]
    why = f"must be from {low:,.0f} to {high:,.0f}"
    refuse(file, ~values.between(low, high), text.iloc[:, 0], why)
    if field != "weight":
        refuse(file, values % 1 != 0, text.iloc[:, 0], "is not a whole number")
    return values


def _years(table: Stream, piece: pd.DataFrame) -> "pd.Series[float]":
    """Return each record's survey year, from its serial number or else the file's name.

    Serial numbers start with the year from 2017 on, and in multi-year files.
    """
    years = pd.Series(np.nan, index=piece.index)
    if _SERIAL in piece:
        dated = piece[_SERIAL].str.extract(r"^\s*(20\d\d)\w{9}\s*$", expand=False)
        years = dated.astype(float)
        rounded = piece[_SERIAL].str.contains(r"E\+", case=False)
        refuse(table.file.name, rounded, piece[_SERIAL], "was rounded, and has lost its year")
        if years.notna().any():
            why = "is not a year and nine characters, as the other serial numbers are"
            refuse(table.file.name, years.isna(), piece[_SERIAL], why)
    if years.isna().any():
        return years.fillna(_year_in_name(table.file.name))
    return years


def _year_in_name(name: str) -> int:
    last = name.rpartition("/")[2]
    if short := re.match(r"ss(\d\d)p", last, re.IGNORECASE):
        return 2000 + int(short[1])
    if len(years := set(re.findall(r"(?<!\d)20\d\d(?!\d)", last))) == 1:
        return int(years.pop())
    raise InputError(
        f"{name} does not say its survey year. Keep the Census Bureau's name for it, such as "
        "ss14pusa.csv, put the year in its name, or add a YEAR column."
    )
