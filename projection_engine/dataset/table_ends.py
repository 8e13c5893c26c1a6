"""Record how each table ends, to tell a cut-off file from one that its owner edited.

A checksum would refuse every edit. Only a file's end shows whether it was cut off.
"""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from projection_engine.dataset.tables import TABLES

_OTHER_KEY_COLUMNS = 2  # in towns.csv, areas.csv and control_totals.csv


@dataclass(frozen=True)
class TableEnd:
    """The number of lines in a table, and its last line, as they were written."""

    lines: int
    last_line: str


def end_of(content: bytes) -> TableEnd:
    """Return how a file ends, ignoring blank lines."""
    lines = _lines(content)
    return TableEnd(len(lines), lines[-1])


def cut_off_tables(folder: Path, ends: Mapping[str, TableEnd]) -> Iterator[str]:
    """Describe each table that stops short of its recorded end."""
    for name, end in ends.items():
        if sign := _sign_of_cut(name, (folder / f"{name}.csv").read_bytes(), end):
            yield (
                f"{name}.csv looks cut off: {sign}. Copy or import it again. If you made this "
                "change, confirm it with: massproj data check DIR --accept-edits"
            )


def _sign_of_cut(name: str, content: bytes, end: TableEnd) -> str | None:
    """Describe the evidence that a file was cut off, or return None if there is none."""
    ends_its_line = content.endswith((b"\n", b"\r"))
    if ends_its_line and content.count(b"\n") >= end.lines:
        return None
    lines = _lines(content)
    if not ends_its_line and lines[-1] != end.last_line and end.last_line.startswith(lines[-1]):
        return f'it ends in "{lines[-1]}", which was "{end.last_line}"'
    if len(lines) < end.lines:
        width = len(TABLES[name].axes) if name in TABLES else _OTHER_KEY_COLUMNS
        last_key, *keys = (row[:width] for row in csv.reader([end.last_line, *lines]))
        if last_key not in keys:
            return (
                f"it has {len(lines):,} of its {end.lines:,} lines, and lacks the last, "
                f'"{end.last_line}"'
            )
    return None


def _lines(content: bytes) -> list[str]:
    return [line.decode(errors="replace") for line in content.splitlines() if line.strip()]
