"""The work of `massproj data import`. It is a module of its own because it is slow to import."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from projection_engine.dataset.folder import check_dataset
from projection_engine.dataset.writing import files_of, refuse_to_lose_files, write_folder
from projection_engine.errors import InputError
from projection_engine.files import BUNDLED_DATASET
from projection_engine.importing.choices import Choices
from projection_engine.importing.contents import recognize
from projection_engine.importing.importer import imported
from projection_engine.importing.new_place.assembly import is_another_place, new_dataset
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.report import Report
from projection_engine.loading import load_dataset


def import_files(
    paths: Sequence[Path],
    base: Path,
    out: Path,
    district: str | None = None,
    fall: int | None = None,
    choices: Choices | None = None,
) -> list[str]:
    """Import files into the dataset in `base`, write it to `out`, and return notes on the work."""
    if out.resolve().is_relative_to(base.resolve()):
        raise InputError(f"--out cannot be in {base}, which the import starts from and keeps.")
    refuse_to_lose_files(out)  # before reading the files, which may take long
    report = Report()
    if base == BUNDLED_DATASET and is_another_place(paths):
        dataset = new_dataset(paths, report, choices)
    else:
        start = load_dataset(base)
        files = [InputFile(path.name, path) for path in paths]
        contents = recognize(files, report, choices, start.places)
        if (district or fall) and not (contents.enrollment or report.problems):
            raise InputError("--district and --fall are for school enrollment, and no file has it.")
        contents.enrollment = [
            replace(t, district=district, fall=fall or t.fall) for t in contents.enrollment
        ]
        dataset = imported(contents, start, report)
    write_folder(files_of(dataset), out, check_dataset)
    return report.notes
