"""Put a dataset's files on disk, all or nothing."""

import shutil
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from projection_engine.dataset.manifest import FILE_NAME, read_manifest
from projection_engine.errors import InputError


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


def refuse_to_lose_files(out: Path, files: Mapping[str, str]) -> None:
    if out.is_file():
        raise InputError(f"{out} is a file. Choose a folder for the dataset.")
    own = set()
    if (out / FILE_NAME).is_file():
        own = {*files, *(f"{name}.csv" for name in read_manifest(out).tables)}
    for path in out.rglob("*"):
        name = path.relative_to(out).as_posix()
        if path.is_file() and name not in own:
            raise InputError(
                f"{out} holds {name}, which is no part of a dataset and would be lost. "
                "Choose a new or empty folder."
            )
