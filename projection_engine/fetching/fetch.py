"""Make a new dataset with the Census Bureau's counts and boundaries."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from projection_engine.dataset.folder import check_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.writing import files_of, refuse_to_lose_files, write_folder
from projection_engine.errors import InputError
from projection_engine.fetching.api_key import KEY_SIGNUP, KEY_VARIABLE
from projection_engine.fetching.catalog import tables_for
from projection_engine.fetching.downloads import Downloads, WorkFolder
from projection_engine.fetching.replies import counties_by_state
from projection_engine.fetching.service import CensusClient
from projection_engine.importing.contents import recognize
from projection_engine.importing.importer import imported
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.report import Report
from projection_engine.loading import load_dataset

_NO_KEY = (
    "Only the boundaries were fetched. For the counts by age, group quarters and households, get "
    f"a free key at {KEY_SIGNUP}, put it in {KEY_VARIABLE}, and fetch again with --replace."
)
_FITTED = (
    "Group quarters and headship are fitted to the counts, but the census gives them in broad age "
    "groups. Their finer ages are estimated, so they are marked as estimates."
)


def fetch_dataset(
    base: Path, out: Path, key: str | None, progress: Callable[[str], None]
) -> list[str]:
    """Write `base` with the Bureau's data in it to `out`, and say what was done.

    Without a key, only the boundaries are fetched. No message or InputError holds the key.
    """
    key = _checked_key(key)
    if out.resolve().is_relative_to(base.resolve()):
        raise InputError(f"--out cannot be in {base}, which the fetch starts from and keeps.")
    refuse_to_lose_files(out)
    dataset, report = load_dataset(base), Report()
    with downloaded(dataset, out, key, progress, report) as files:
        new = imported(recognize(files, report, places=dataset.places), dataset, report)
        write_folder(files_of(new), out, check_dataset)
    if tables_for(dataset) and not key:
        report.note(_NO_KEY)
    return report.notes


@contextmanager
def downloaded(
    dataset: Dataset, out: Path, key: str | None, progress: Callable[[str], None], report: Report
) -> Iterator[list[InputFile]]:
    """Download and yield a dataset's files. They stay beside `out` until the block ends."""
    key, work = _checked_key(key), WorkFolder(out)
    counties = counties_by_state(dataset.places)
    tables = tables_for(dataset) if key else []
    downloads = Downloads(CensusClient(key), work, dataset, counties, report, progress)

    count = len(tables) + len(counties) + 1
    steps = (f"[{number}/{count}]" for number in range(1, count + 1))
    try:
        files = [downloads.table(table, next(steps)) for table in tables]
        files += [downloads.boundaries(state, next(steps)) for state in counties]
    except InputError as error:
        if work.path.is_dir():
            progress(f"What has come so far is in {work.path}. The same fetch resumes from there.")
        raise InputError(str(error)) from None

    progress(f"{next(steps)} Building the dataset")
    try:
        yield files
    except InputError as error:
        # Drop downloads that the importer refused, but keep them if only the write failed.
        if not isinstance(error.__cause__, OSError):
            work.clear()
        raise
    work.clear()

    if not tables_for(dataset):
        report.note(f"The fetch has no counts for a launch in {dataset.launch_year}.")
    elif any(table.replaces != "population" for table in tables):
        report.note(_FITTED)


def _checked_key(key: str | None) -> str | None:
    """Return the API key without quotes or spaces, or None if it is blank.

    A key that would need escaping is refused, since its escaped form would not be redacted.
    """
    key = (key or "").strip().strip("\"'")
    if key and not re.fullmatch(r"[A-Za-z0-9_-]{8,}", key):
        raise InputError("That is not a Census key, which is 40 letters and digits.")
    return key or None
