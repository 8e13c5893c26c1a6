"""A file that a user gives: plain, gzipped or within a zip. Nothing is ever unpacked to disk."""

import csv
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import pandas as pd
from charset_normalizer import CharsetMatch, from_bytes

from projection_engine.errors import InputError

MB = 1_000_000
GEOPACKAGE, SHAPEFILE = b"SQLite format 3", b"\x00\x00\x27\x0a"  # how each file starts
BOUNDARY_SUFFIXES = (".shp", ".gpkg", ".geojson")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xls")
_ENCODINGS = ["utf_8", "utf_16", "cp1252"]
_MAX_MEMBERS = 1000
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")  # a table of grades may start with "PK" too
_DAMAGE = (
    *(EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, NotImplementedError),
    *(UnicodeError, csv.Error, pd.errors.ParserError),
)


class NotTextError(InputError):
    """A file is in none of the encodings that spreadsheets and editors save."""


@dataclass(frozen=True)
class Limits:
    """The largest file that is read."""

    table_bytes: int  # unzipped, of a file that is read whole
    rows: int
    cells: int
    streamed_bytes: int  # unzipped, of microdata, which is read in pieces


COMMAND_LINE = Limits(200 * MB, 2_000_000, 20_000_000, 20_000 * MB)
UPLOAD = Limits(10 * MB, 60_000, 500_000, 10 * MB)


@dataclass(frozen=True, eq=False)
class InputFile:
    """A path or some bytes to import, or one member of such a zip."""

    outer_name: str
    source: Path | bytes
    limits: Limits = COMMAND_LINE
    member: str | None = None

    @property
    def name(self) -> str:
        return f"{self.outer_name}/{self.member}" if self.member else self.outer_name

    def head(self, size: int = 1 << 16) -> bytes:
        """Return the first bytes, decompressed."""
        with self._unzipped() as stream:
            return stream.read(size)

    def content(self) -> bytes:
        """Return all the bytes, decompressed, unless they pass the limit."""
        content = self.head(self.limits.table_bytes + 1)
        self.refuse_beyond(len(content), self.limits.table_bytes)
        return content

    def text(self) -> str:
        """Return the content as text."""
        return str(self._decoded(self.content()))

    @contextmanager
    def text_stream(self) -> Iterator[IO[str]]:
        """Open a file that is too large to hold whole, in the encoding of its start."""
        encoding = self._decoded(self.head()).encoding
        with self._unzipped() as stream:
            yield io.TextIOWrapper(
                io.BufferedReader(_SizeLimitedStream(stream, self)), encoding, "replace"
            )

    def _decoded(self, content: bytes) -> CharsetMatch:
        match = from_bytes(content, threshold=1, cp_isolation=_ENCODINGS).best()
        if match is None:
            raise NotTextError(f"{self.name} is not text. Save it as CSV in UTF-8, or as .xlsx.")
        return match

    def refuse_beyond(self, size: int, most: int) -> None:
        """Raise an InputError if `size` bytes are more than `most`."""
        if size > most:
            raise InputError(
                f"{self.name} is over {most // MB:,} MB unzipped, which is the most that is read. "
                "Keep only the rows and columns that you need."
            )

    def members(self) -> list[zipfile.ZipInfo]:
        """Return what a zip holds. Any other file holds nothing."""
        with self._stored() as stored:
            if stored.read(4) not in _ZIP_STARTS:
                return []
            with zipfile.ZipFile(stored) as archive:
                return [m for m in archive.infolist() if not m.filename.startswith("__MACOSX/")]

    @contextmanager
    def _stored(self) -> Iterator[IO[bytes]]:
        source = self.source
        try:
            with io.BytesIO(source) if isinstance(source, bytes) else source.open("rb") as stored:
                yield stored
        except _DAMAGE as error:
            raise InputError(f"{self.name} is damaged or cut short: {error}") from error
        except OSError as error:
            raise InputError(f"{self.name} cannot be read: {error.strerror or error}.") from error

    @contextmanager
    def _unzipped(self) -> Iterator[IO[bytes]]:
        """Open the file's bytes, decompressed."""
        with self._stored() as stored:
            if self.member is None:
                zipped = stored.read(2) == b"\x1f\x8b"
                stored.seek(0)
                yield gzip.GzipFile(fileobj=stored) if zipped else stored  # type: ignore[misc]
                return
            with zipfile.ZipFile(stored) as archive:
                try:
                    member = archive.open(self.member)
                except (RuntimeError, ValueError) as error:
                    why = f"{self.name} cannot be read: {error}. Unzip it first."
                    raise InputError(why) from error
                with member:
                    yield member


class _SizeLimitedStream(io.RawIOBase):
    """Refuses a stream past its size limit, since gzip does not state a true size."""

    def __init__(self, stream: IO[bytes], file: InputFile) -> None:
        self._stream, self._file, self._size = stream, file, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        piece = self._stream.read(len(buffer))
        self._size += len(piece)
        self._file.refuse_beyond(self._size, self._file.limits.streamed_bytes)
        buffer[: len(piece)] = piece
        return len(piece)


def unpacked(file: InputFile) -> list[InputFile]:
    """Return the tables in a zip, or else the file itself."""
    members = file.members()
    file.refuse_beyond(sum(m.file_size for m in members), file.limits.streamed_bytes)
    names = [member.filename for member in members]
    if not names or "xl/workbook.xml" in names:
        return [file]
    if len(names) > _MAX_MEMBERS:
        raise InputError(f"{file.name} holds over {_MAX_MEMBERS:,} files. Give only the tables.")
    if tables := [name for name in names if name.lower().endswith(_TABLE_SUFFIXES)]:
        return [InputFile(file.name, file.source, file.limits, name) for name in tables]
    raise InputError(f"{file.name} holds no table that massproj reads. Save it as CSV or .xlsx.")
