"""Download each table and boundary file, and keep it so that a stopped fetch can resume."""

import hashlib
import io
import json
import zipfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError
from projection_engine.fetching.catalog import CensusTable, boundary_path
from projection_engine.fetching.replies import Subdivision, subdivisions, town_table
from projection_engine.fetching.service import (
    API,
    FILES,
    CensusClient,
    QueryRefusedError,
    address,
    fetch_failure,
)
from projection_engine.files import whole_file
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.report import Report

T = TypeVar("T")

_REPLY, _PARTIAL = ".reply", ".partial"


class WorkFolder:
    """A folder beside the new dataset that holds the downloads until the dataset is written."""

    def __init__(self, out: Path) -> None:
        out = out.resolve()
        self.path = out.with_name(f"{out.name}.download")

    def load(self, request: str, use: Callable[[bytes], T]) -> T | None:
        """Return `use` of the saved reply to a request, or None if it is missing or damaged."""
        with suppress(FileNotFoundError, InputError):
            return use(self._file(request).read_bytes())
        return None

    def save(self, request: str, content: bytes) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        with whole_file(self._file(request)) as file:
            file.write(content)

    def clear(self) -> None:
        """Delete the saved replies, and the folder too if nothing else is in it."""
        for file in [*self.path.glob(f"*{_REPLY}"), *self.path.glob(f"*{_PARTIAL}")]:
            file.unlink()
        with suppress(OSError):  # it holds something of the user's
            self.path.rmdir()

    def _file(self, request: str) -> Path:
        return self.path / (hashlib.sha256(request.encode()).hexdigest()[:16] + _REPLY)


@dataclass(frozen=True, eq=False)
class Downloads:
    """Gets a dataset's files from the work folder, or else from the Census Bureau."""

    client: CensusClient
    work: WorkFolder
    dataset: Dataset
    counties: Mapping[str, Sequence[str]]  # by state
    report: Report
    progress: Callable[[str], None]

    def table(self, table: CensusTable, step: str) -> InputFile:
        """Return a census table for the dataset's towns. `step` starts the progress line."""

        def download() -> bytes:
            rows = [row for state in self.counties for row in self._rows(table, state)]
            return json.dumps(rows).encode()

        def use(content: bytes) -> InputFile:
            try:
                rows = [Subdivision(*row) for row in json.loads(content)]
            except (ValueError, TypeError) as error:
                raise InputError(f"The download of {table.name} is damaged.") from error
            return InputFile(table.name, town_table(rows, table, self.dataset, self.report))

        request = f"{address(API)}/{table.path} {table.variables} {self.counties}"
        return self._saved_or_downloaded(
            f"{step} {table.name}, {table.about}", request, download, use
        )

    def boundaries(self, state: str, step: str) -> InputFile:
        """Return the zip file of a state's town boundaries. `step` starts the progress line."""
        path = boundary_path(state)
        name = path.rpartition("/")[2]

        def use(content: bytes) -> InputFile:
            if not zipfile.is_zipfile(io.BytesIO(content)):
                raise fetch_failure(name, "the reply was cut short, or is not a zip file")
            return InputFile(f"the US Census Bureau's {name}", content)

        request = f"{address(FILES)}/{path}"
        download = partial(self.client.file, name, path)
        return self._saved_or_downloaded(f"{step} {name}, town boundaries", request, download, use)

    def _saved_or_downloaded(
        self,
        what: str,
        request: str,
        download: Callable[[], bytes],
        use: Callable[[bytes], InputFile],
    ) -> InputFile:
        """Return `use` of the saved reply to a request, downloading and saving it if need be."""
        file = self.work.load(request, use)
        self.progress(f"{what}: fetched already" if file else what)
        if file is None:
            content = download()
            file = use(content)  # first, so that a reply that is refused is not kept
            self.work.save(request, content)
        return file

    def _rows(self, table: CensusTable, state: str) -> list[Subdivision]:
        """Ask for a whole state's rows, and then county by county if the API refuses that."""

        def ask(county: str, what: str) -> list[Subdivision]:
            terms = {
                "get": ",".join(["NAME", *table.variables]),
                "for": "county subdivision:*",
                "in": f"state:{state} county:{county}",
            }
            return subdivisions(self.client.query(what, table.path, terms), table)

        try:
            return ask("*", table.name)
        except QueryRefusedError:
            self.progress(f"{table.name}: asking county by county.")
        counties = self.counties[state]
        return [row for c in counties for row in ask(c, f"{table.name}, county {state}{c}")]
