"""The dataset of one request: the site's own, with any files that the browser sent along.

Nothing is kept for a visitor, so any worker can answer. The cache only saves time.
"""

import hashlib
import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from layouts import stored_uploads
from layouts.stored_uploads import Upload
from projection_engine import InputError, project
from projection_engine.dataset.model import Dataset
from projection_engine.importing.choices import Choices
from projection_engine.importing.reading.files import UPLOAD, InputFile
from projection_engine.importing.report import Report

_COMMAND_LINE = "on the command line, with massproj data import"
_SEE_DATA_PAGE = "It is still stored, and listed on the Data page."


@dataclass(frozen=True)
class ImportResult:
    """What came of one or more files. With problems, the dataset is as it was without them."""

    dataset: Dataset
    notes: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    changes_nothing: bool = False
    refused: tuple[str, ...] = ()  # the names of the stored files that are left out


def in_use(base: Dataset, stored: object) -> ImportResult:
    """Return the dataset with every stored file that can be used. It has problems if none can."""
    try:
        uploads = stored_uploads.read(stored)
        results = read_each(base, uploads)
    except InputError as error:
        return ImportResult(base, problems=(str(error),))
    if results and all(result.problems for result in results):
        return ImportResult(base, problems=(results[0].problems[0], _SEE_DATA_PAGE))
    refused = (
        upload.name for upload, result in zip(uploads, results, strict=True) if result.problems
    )
    return ImportResult(results[-1].dataset if results else base, refused=tuple(refused))


def read_each(base: Dataset, uploads: Sequence[Upload]) -> list[ImportResult]:
    """Apply each file to the result of those before it. A refused file changes nothing."""
    results: list[ImportResult] = []
    for upload in uploads:
        results.append(read(upload, results[-1].dataset if results else base))
    return results


@lru_cache(maxsize=2 * stored_uploads.MAX_FILES)
def read(upload: Upload, before: Dataset) -> ImportResult:
    """Apply one uploaded file to a dataset, or report why it cannot be used."""
    report = Report()
    try:
        after = _imported(upload, before, report)
        fingerprint = hashlib.sha256(f"{before.fingerprint}{upload.digest}".encode()).hexdigest()
        named = replace(
            after,
            fingerprint=fingerprint[:16],
            uploads=(*before.uploads, upload.name),
            outlines=before.outlines,
        )
        _check_that_it_runs(named, upload.name)
    except InputError as error:
        return ImportResult(before, problems=tuple(str(error).splitlines()))
    except Exception:
        # A kept file comes with every request, so a fault here must leave the pages working.
        logging.getLogger(__name__).exception("An upload could not be read")
        return ImportResult(before, problems=(f"massproj failed while reading {upload.name}.",))
    return ImportResult(
        named,
        tuple(report.notes),
        changes_nothing=after.tables == before.tables
        and after.grids == before.grids
        and after.controls == before.controls
        and after.comparison == before.comparison,
    )


def _imported(upload: Upload, before: Dataset, report: Report) -> Dataset:
    """Import a file's figures. Refuse new places or boundaries, which all visitors share."""
    from projection_engine.importing.contents import recognize
    from projection_engine.importing.earlier_uploads import recognize_as_stored
    from projection_engine.importing.importer import imported
    from projection_engine.importing.kinds.groupings import read_groupings

    name = upload.name
    file = InputFile(name, upload.content(), UPLOAD)
    if upload.legacy:
        contents = recognize_as_stored(file, before, report)
    else:
        choices = Choices.checked(upload.choices.kind, upload.choices.year)
        contents = recognize([file], report, choices, before.places)
    if contents.microdata:
        report.problem(f"{name} holds microdata (PUMS). Import it {_COMMAND_LINE}.")
    if contents.boundaries:
        report.problem(f"{name} holds boundaries. Import them {_COMMAND_LINE}.")
    regrouping, places = Report(), before.places
    with regrouping.collecting():
        places = read_groupings(contents.groupings, before, regrouping).places
    if regrouping.problems or places is not before.places:
        report.problems |= regrouping.problems
        report.problem(
            f"{name}: this page cannot change how towns are grouped. Name a set of towns on the "
            f"Own areas page, or import the grouping {_COMMAND_LINE}."
        )
    after = imported(replace(contents, microdata=[], boundaries=[], groupings=[]), before, report)
    if after.places is not before.places:
        raise InputError(f"{name} holds new places. Make a dataset of them {_COMMAND_LINE}.")
    return after


def _check_that_it_runs(dataset: Dataset, name: str) -> None:
    try:
        project(dataset=dataset)
    except InputError as error:
        raise InputError(f"The projection cannot run with {name}. {error}") from error
