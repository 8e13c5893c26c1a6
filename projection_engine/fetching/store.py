"""Keep the Census Bureau's data that a user fetched, in the user's data folder.

The downloads are the record. The dataset built from them only saves time: it is built again, with
no network, when it is damaged or when massproj or the base dataset has changed.
"""

import base64
import gzip
import hashlib
import json
import os
import shutil
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import platformdirs

from projection_engine import __version__
from projection_engine.dataset.folder import check_dataset, read_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.writing import files_of, write_folder
from projection_engine.errors import InputError
from projection_engine.files import BUNDLED_DATASET, naming_write_errors, whole_file

FOLDER_VARIABLE = "MASSPROJ_USER_DATA"


@dataclass(frozen=True)
class FetchedDataset:
    """A dataset with the Census Bureau's data in it, and the date of the fetch."""

    dataset: Dataset
    has_counts: bool
    fetched: date

    @property
    def description(self) -> str:
        what = "boundaries and counts" if self.has_counts else "boundaries"
        day = self.fetched
        return f"the Census Bureau’s {what}, fetched {day:%B} {day.day}, {day.year}"


def has_official_map(dataset: Dataset) -> bool:
    """Return whether the dataset's outlines are real boundaries, and not approximations."""
    return "outlines" in dataset.tables and dataset.tables["outlines"].kind == "count"


class FetchStore:
    """The saved downloads for one base dataset. `base_folder` is None for the bundled one."""

    def __init__(self, base: Dataset, base_folder: Path | None = None) -> None:
        root = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_data_dir("massproj", False)
        source = (base_folder or BUNDLED_DATASET).resolve()
        self.base, self.is_bundled = base, source == BUNDLED_DATASET.resolve()
        name = "bundled" if self.is_bundled else hashlib.sha256(bytes(source)).hexdigest()[:16]
        self.folder = Path(root) / "census" / name
        self._downloads = self.folder / "downloads.json.gz"
        self._built, self._stamp = self.folder / "dataset", self.folder / "dataset.json"
        self._off = self.folder / "off"

    @property
    def exists(self) -> bool:
        return os.path.isfile(self._downloads)  # noqa: PTH113 (Path's raises if access is denied)

    @property
    def is_enabled(self) -> bool:
        """Whether `massproj serve` starts with the fetched data."""
        return self.exists and not self._off.exists()

    def set_enabled(self, *, on: bool) -> None:
        """Save the user's choice of whether to start with the fetched data."""
        with naming_write_errors(self.folder):
            if on:
                self._off.unlink(missing_ok=True)
            else:
                self.folder.mkdir(parents=True, exist_ok=True)
                self._off.touch()

    def load(self) -> FetchedDataset:
        """Return the base dataset with the downloads in it. This never uses the network."""
        if not self.exists:
            raise InputError(
                "Nothing has been fetched for this dataset. Run massproj serve, and press "
                "“Get the official boundaries” under the map."
            )
        files, fetched = self._read()
        with suppress(InputError, OSError, ValueError, KeyError, TypeError):
            stamp, dataset = json.loads(self._stamp.read_bytes()), read_dataset(self._built)
            if stamp["checksum"] == self._checksum(files, dataset):
                return FetchedDataset(dataset, stamp["has_counts"], fetched)
        return self._build(files, fetched)[0]

    def fetch(
        self, key: str | None, progress: Callable[[str], None]
    ) -> tuple[FetchedDataset, list[str]]:
        """Fetch the boundaries, and with a key the counts. Return the result and notes on it."""
        from projection_engine.fetching.fetch import downloaded
        from projection_engine.importing.report import Report

        files: dict[str, bytes] = {}
        with suppress(InputError):  # a missing or damaged record is replaced
            files = self._read()[0]
        report, today = Report(), date.today()
        with downloaded(self.base, self._built, key, progress, report) as new:
            files |= {file.name: file.content() for file in new}
            official, notes = self._build(files, today)
            encoded = {name: base64.b64encode(file).decode() for name, file in files.items()}
            record = json.dumps({"fetched": today.isoformat(), "files": encoded})
            with whole_file(self._downloads) as out:
                out.write(gzip.compress(record.encode()))
        self.set_enabled(on=True)
        return official, [*report.notes, *notes]

    def _read(self) -> tuple[dict[str, bytes], date]:
        """Return the saved downloads by name, and the date on which they were fetched."""
        try:
            record = json.loads(gzip.decompress(self._downloads.read_bytes()))
            files = {name: base64.b64decode(text) for name, text in record["files"].items()}
            return files, date.fromisoformat(record["fetched"])
        except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError) as error:
            raise InputError(f"{self._downloads} is damaged. Fetch the data again.") from error

    def _build(self, files: Mapping[str, bytes], fetched: date) -> tuple[FetchedDataset, list[str]]:
        """Import the downloads into the base dataset and save it. Return it and the notes."""
        # The readers are slow to import, and most starts need none.
        from projection_engine.fetching.catalog import tables_for
        from projection_engine.importing.contents import recognize
        from projection_engine.importing.importer import imported
        from projection_engine.importing.reading.files import InputFile
        from projection_engine.importing.report import Report

        # A later base may have no use for a census, or may have official boundaries of its own.
        counts = [table.name for table in tables_for(self.base) if table.name in files]
        maps = [name for name in files if name.endswith(".zip") and not has_official_map(self.base)]
        if not (counts or maps):
            raise InputError("This dataset has no need of what was fetched.")
        report = Report()
        contents = recognize([InputFile(name, files[name]) for name in counts + maps], report)
        new = imported(contents, self.base, report)
        shutil.rmtree(self._built, ignore_errors=True)
        write_folder(files_of(new), self._built, check_dataset)
        dataset = read_dataset(self._built)
        stamp = {"checksum": self._checksum(files, dataset), "has_counts": bool(counts)}
        with whole_file(self._stamp) as out:
            out.write(json.dumps(stamp).encode())
        return FetchedDataset(dataset, bool(counts), fetched), report.notes

    def _checksum(self, files: Mapping[str, bytes], built: Dataset) -> str:
        """Return a checksum that changes whenever the saved dataset must be built again."""
        versions = f"{__version__} {self.base.fingerprint} {built.fingerprint}"
        return hashlib.sha256(b"".join([versions.encode(), *files.values()])).hexdigest()
