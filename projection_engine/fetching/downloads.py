"""Each table and boundary file, from the work folder or else from the Bureau."""

import io
import json
import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError
from projection_engine.fetching.catalog import Wanted, boundary_path
from projection_engine.fetching.replies import Subdivision, subdivisions, town_table
from projection_engine.fetching.service import (
    API,
    FILES,
    Bureau,
    QueryRefusedError,
    address,
    fetch_failure,
)
from projection_engine.fetching.work_folder import WorkFolder
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.report import Report


@dataclass(frozen=True, eq=False)
class Downloads:
    bureau: Bureau
    work: WorkFolder
    dataset: Dataset
    counties: Mapping[str, Sequence[str]]  # by state
    report: Report
    progress: Callable[[str], None]

    def table(self, wanted: Wanted, step: str) -> InputFile:
        def download() -> bytes:
            rows = [row for state in self.counties for row in self._rows(wanted, state)]
            return json.dumps(rows).encode()

        def use(content: bytes) -> InputFile:
            try:
                rows = [Subdivision(*row) for row in json.loads(content)]
            except (ValueError, TypeError) as error:
                raise InputError(f"The download of {wanted.name} is damaged.") from error
            return InputFile(wanted.name, town_table(rows, wanted, self.dataset, self.report))

        request = f"{address(API)}/{wanted.path} {wanted.variables} {self.counties}"
        return self._once(f"{step} {wanted.name}, {wanted.about}", request, download, use)

    def boundaries(self, state: str, step: str) -> InputFile:
        path = boundary_path(state)
        name = path.rpartition("/")[2]

        def use(content: bytes) -> InputFile:
            if not zipfile.is_zipfile(io.BytesIO(content)):
                raise fetch_failure(name, "the reply was cut short, or is not a zip file")
            return InputFile(f"the US Census Bureau's {name}", content)

        request = f"{address(FILES)}/{path}"
        download = partial(self.bureau.file, name, path)
        return self._once(f"{step} {name}, town boundaries", request, download, use)

    def _once(
        self,
        what: str,
        request: str,
        download: Callable[[], bytes],
        use: Callable[[bytes], InputFile],
    ) -> InputFile:
        file = self.work.found(request, use)
        self.progress(f"{what}: fetched already" if file else what)
        if file is None:
            content = download()
            file = use(content)  # first, so that a reply that is refused is not kept
            self.work.keep(request, content)
        return file

    def _rows(self, wanted: Wanted, state: str) -> list[Subdivision]:
        def ask(county: str, what: str) -> list[Subdivision]:
            terms = {
                "get": ",".join(["NAME", *wanted.variables]),
                "for": "county subdivision:*",
                "in": f"state:{state} county:{county}",
            }
            return subdivisions(self.bureau.query(what, wanted.path, terms), wanted)

        try:
            return ask("*", wanted.name)
        except QueryRefusedError:
            self.progress(f"{wanted.name}: asking county by county.")
        counties = self.counties[state]
        return [row for c in counties for row in ask(c, f"{wanted.name}, county {state}{c}")]
