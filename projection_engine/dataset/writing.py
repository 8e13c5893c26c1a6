"""Write a dataset's folder, whole or not at all."""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from projection_engine.dataset.csv_tables import axis_labels, grid_text
from projection_engine.dataset.imported_events import IMPORTED_EVENTS, events_text
from projection_engine.dataset.manifest import FILE_NAME, Manifest, read_manifest
from projection_engine.dataset.model import ControlTotal, Dataset, EventCount, Grid, OtherProjection
from projection_engine.dataset.place_tables import (
    DISTRICTS,
    POLICIES,
    districts_table,
    policies_table,
    town_and_area_tables,
)
from projection_engine.dataset.table_ends import end_of
from projection_engine.dataset.total_tables import (
    COMPARISON,
    CONTROL_TOTALS,
    comparison_text,
    controls_text,
)
from projection_engine.errors import InputError
from projection_engine.files import naming_write_errors

_SCRATCH_NAME = re.compile(r"\.(?P<out>.+)\.massproj-\w{8}")
_NEW, _OLD = "new", "old"


@contextmanager
def whole_folder(out: Path) -> Iterator[Path]:
    """Yield an empty folder that replaces `out` only if the block succeeds."""
    out.parent.mkdir(parents=True, exist_ok=True)
    clear_leftovers(out.parent)
    with _lock(out.parent, exclusive=False):
        scratch = Path(tempfile.mkdtemp(prefix=f".{out.name}.massproj-", dir=out.parent))
        try:
            (scratch / _NEW).mkdir()
            yield scratch / _NEW
            if out.exists():
                out.rename(scratch / _OLD)
            (scratch / _NEW).rename(out)
        finally:
            _remove(scratch, out)


def clear_leftovers(parent: Path) -> None:
    """Remove the scratch folders that killed commands left, unless one is writing there now."""
    with _lock(parent, exclusive=True) as is_locked:
        for path in parent.glob(".*.massproj-*") if is_locked else ():
            with suppress(OSError):  # it may be another user's
                name = _SCRATCH_NAME.fullmatch(path.name)
                entries = {entry.name for entry in path.iterdir()}
                if name and not path.is_symlink() and entries <= {_NEW, _OLD}:
                    _remove(path, parent / name["out"])


def _remove(scratch: Path, out: Path) -> None:
    """Delete a scratch folder, after putting back the old dataset if `out` is missing."""
    # A stop between the two renames leaves the only copy of the old dataset here.
    if (scratch / _OLD).exists() and (scratch / _NEW).exists() and not out.exists():
        (scratch / _OLD).rename(out)
    shutil.rmtree(scratch)


@contextmanager
def _lock(folder: Path, *, exclusive: bool) -> Iterator[bool]:
    """Lock a folder if the system can, and say whether it did. A killed process loses its lock."""
    with ExitStack() as stack:
        is_locked = False
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                handle = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB if exclusive else fcntl.LOCK_SH)
                is_locked = True
        yield is_locked


def files_of(dataset: Dataset) -> dict[str, str]:
    """Return the text of each of a dataset's files, by its path in the folder."""
    manifest = Manifest(
        dataset.name,
        dataset.years,
        dataset.ages,
        dataset.places.levels,
        dataset.tables,
        dataset.assumptions,
    )
    towns, areas = town_and_area_tables(dataset.places)
    grids = dataset.grids.values()
    districts = districts_table(dataset.places) if dataset.places.districts.all else None
    policies = policies_table(dataset.places) if dataset.places.policies else None
    return files_from(
        manifest,
        towns,
        areas,
        grids,
        dataset.outlines,
        dataset.controls,
        districts,
        policies,
        dataset.comparison,
        dataset.events,
    )


def files_from(
    manifest: Manifest,
    towns: pd.DataFrame,
    areas: pd.DataFrame,
    grids: Iterable[Grid],
    outlines: Mapping[str, str],
    controls: Iterable[ControlTotal] = (),
    districts: pd.DataFrame | None = None,
    policies: pd.DataFrame | None = None,
    comparison: OtherProjection | None = None,
    events: Iterable[EventCount] = (),
) -> dict[str, str]:
    """Return the same as `files_of`, from the parts of a dataset that is not yet assembled."""
    axes = axis_labels(towns, areas, manifest.ages, districts)
    tables = {
        "towns": towns.to_csv(index=False, lineterminator="\n"),
        "areas": areas.to_csv(index=False, lineterminator="\n"),
        **{grid.name: grid_text(grid, axes) for grid in grids},
    }
    for name, table in {DISTRICTS: districts, POLICIES: policies}.items():
        if table is not None:
            tables[name] = table.to_csv(index=False, lineterminator="\n")
    if CONTROL_TOTALS in manifest.tables:
        tables[CONTROL_TOTALS] = controls_text(controls)
    if IMPORTED_EVENTS in manifest.tables:
        tables[IMPORTED_EVENTS] = events_text(events, list(towns["town_id"]), manifest.ages)
    if comparison:
        tables[COMPARISON] = comparison_text(comparison)
    ends = {name: end_of(tables[name].encode()) for name in sorted(tables)}
    return {
        FILE_NAME: replace(manifest, table_ends=ends).to_json(),
        **{f"{name}.csv": text for name, text in tables.items()},
        **{f"outlines/{level}.geojson": text for level, text in outlines.items()},
    }


def write_folder(files: Mapping[str, str], out: Path, verify: Callable[[Path], object]) -> None:
    """Write files to a scratch folder, call `verify` on it, and only then replace `out` with it."""
    out = out.resolve()
    refuse_to_lose_files(out, files)
    with naming_write_errors(out), whole_folder(out) as new:
        for name, text in files.items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            with (new / name).open("wb") as file:
                file.write(text.encode())
                file.flush()
                os.fsync(file.fileno())
        verify(new)


def refuse_to_lose_files(out: Path, files: Iterable[str] = ()) -> None:
    """Raise InputError if replacing `out` would delete a file that is not part of a dataset."""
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
