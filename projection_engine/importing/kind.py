"""What the importer needs to know of a kind of file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.importing.text_tables import Header, TextTable


@dataclass(frozen=True)
class Imported:
    tables: Sequence[tuple[Grid, TableInfo]]
    notes: Sequence[str]  # what was read and found, for the user


@dataclass(frozen=True)
class Kind:
    description: str
    recognises: Callable[[Header], bool]
    read: Callable[[Sequence[TextTable], Dataset], Imported]  # all files of the kind at once
