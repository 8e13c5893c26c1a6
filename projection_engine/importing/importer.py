"""Recognise each file, read it, and write the new dataset."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from projection_engine.dataset.check import check_dataset
from projection_engine.dataset.csv_tables import axis_labels, grid_text, read_text_table
from projection_engine.dataset.folder import load_dataset
from projection_engine.dataset.manifest import FILE_NAME, read_manifest
from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.dataset.writing import refuse_to_lose_files, write_folder
from projection_engine.errors import InputError
from projection_engine.importing.kind import Kind
from projection_engine.importing.pums.reader import PUMS
from projection_engine.importing.text_tables import TextFile, TextTable, find_table, text_files

KINDS = (PUMS,)


def import_files(paths: Sequence[Path], base: Path, out: Path) -> list[str]:
    """Write `base` with what the files replace in it to `out`, and say what was done."""
    if out.resolve().is_relative_to(base.resolve()):
        raise InputError(f"--out cannot be in {base}, which the import starts from and keeps.")
    dataset = load_dataset(base)
    kept = _files_of(base, dataset)
    refuse_to_lose_files(out, kept)  # now, and not only after a long read

    by_kind: dict[Kind, list[TextTable]] = {}
    for file in (file for path in paths for file in text_files(path)):
        kind, table = _recognise(file)
        by_kind.setdefault(kind, []).append(table)
    results = [kind.read(tables, dataset) for kind, tables in by_kind.items()]
    tables = [table for result in results for table in result.tables]

    write_folder({**kept, **_new_files(base, tables)}, out, check_dataset)
    return [
        *(note for result in results for note in result.notes),
        *(
            f"{'Replaced' if grid.name in dataset.tables else 'Added'} {grid.name} ({info.years})."
            for grid, info in tables
        ),
    ]


def _recognise(file: TextFile) -> tuple[Kind, TextTable]:
    for kind in KINDS:
        if table := find_table(file, kind.recognises):
            return kind, table
    known = "; ".join(kind.description for kind in KINDS)
    raise InputError(f"{file.name} is not a kind of file that massproj reads. It reads {known}.")


def _files_of(folder: Path, dataset: Dataset) -> dict[str, str]:
    names = [f"{name}.csv" for name in ("towns", "areas", *dataset.grids)]
    names += [f"outlines/{path.name}" for path in dataset.outlines.values()]
    return {name: (folder / name).read_text("utf-8-sig") for name in (FILE_NAME, *names)}


def _new_files(base: Path, tables: Sequence[tuple[Grid, TableInfo]]) -> Mapping[str, str]:
    manifest = read_manifest(base)
    towns, areas = (read_text_table(base / f"{name}.csv", []) for name in ("towns", "areas"))
    axes = axis_labels(towns, areas, manifest.ages)
    about = {**manifest.tables, **{grid.name: info for grid, info in tables}}
    return {
        FILE_NAME: replace(manifest, tables=about).to_json(),
        **{f"{grid.name}.csv": grid_text(grid, axes) for grid, _ in tables},
    }
