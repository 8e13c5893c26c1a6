"""A dataset as files, put on disk all or nothing."""

import shutil
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import pandas as pd

from projection_engine.dataset.control_totals import CONTROL_TOTALS, controls_text
from projection_engine.dataset.csv_tables import axis_labels, grid_text
from projection_engine.dataset.manifest import FILE_NAME, Manifest, read_manifest
from projection_engine.dataset.model import Dataset, Grid
from projection_engine.dataset.place_tables import tables_of
from projection_engine.errors import InputError


def files_of(dataset: Dataset) -> dict[str, str]:
    manifest = Manifest(
        dataset.name,
        dataset.years,
        dataset.ages,
        dataset.places.levels,
        dataset.tables,
        dataset.assumptions,
    )
    towns, areas = tables_of(dataset.places)
    files = files_from(manifest, towns, areas, dataset.grids.values(), dataset.outlines)
    if dataset.controls:
        files[f"{CONTROL_TOTALS}.csv"] = controls_text(dataset.controls)
    return files


def files_from(
    manifest: Manifest,
    towns: pd.DataFrame,
    areas: pd.DataFrame,
    grids: Iterable[Grid],
    outlines: Mapping[str, str],
) -> dict[str, str]:
    """Each file's text, by its path in the folder."""
    axes = axis_labels(towns, areas, manifest.ages)
    return {
        FILE_NAME: manifest.to_json(),
        "towns.csv": towns.to_csv(index=False, lineterminator="\n"),
        "areas.csv": areas.to_csv(index=False, lineterminator="\n"),
        **{f"{grid.name}.csv": grid_text(grid, axes) for grid in grids},
        **{f"outlines/{level}.geojson": text for level, text in outlines.items()},
    }


def write_folder(files: Mapping[str, str], out: Path, verify: Callable[[Path], object]) -> None:
    """Write beside `out`, verify, and only then take its place."""
    out = out.resolve()
    refuse_to_lose_files(out, files)
    out.parent.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(prefix=f".{out.name}-", dir=out.parent))
    new, old = scratch / "new", scratch / "old"
    try:
        for name, text in files.items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            (new / name).write_bytes(text.encode())
        verify(new)
        if out.exists():
            out.rename(old)
        new.rename(out)
    finally:
        if old.exists() and not out.exists():
            old.rename(out)
        shutil.rmtree(scratch)


def refuse_to_lose_files(out: Path, files: Iterable[str] = ()) -> None:
    if out.is_file():
        raise InputError(f"{out} is a file. Choose a folder for the dataset.")
    own = set()
    if (out / FILE_NAME).is_file():
        manifest = read_manifest(out)
        own = {FILE_NAME, *files, *(f"{name}.csv" for name in manifest.tables)}
        own |= {f"outlines/{level}.geojson" for level in manifest.levels}
    for path in out.rglob("*"):
        name = path.relative_to(out).as_posix()
        if path.is_file() and name not in own:
            raise InputError(
                f"{out} holds {name}, which is no part of a dataset and would be lost. "
                "Choose a new or empty folder."
            )
