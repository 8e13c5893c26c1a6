"""Locate the project's files, and write a file atomically."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from projection_engine.errors import InputError

_PACKAGE = Path(__file__).resolve().parent
_IN_WHEEL = _PACKAGE / "_dashboard"

APP_ROOT: Path = _IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent
"""The folder that holds app.py and data/."""

REPORTS: Path = APP_ROOT / "data" / "reports"
"""Figures quoted from the published reports, and our stored checks and scores."""


BUNDLED_DATASET = APP_ROOT / "data" / "massachusetts"

# A name in one of these, such as /dev/stdout, may lead to a file that the shell has open.
_STREAM_FOLDERS = (Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd"))


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Open a binary file that takes the place of `path` only if the block succeeds.

    An existing file keeps its permissions, and a symbolic link keeps pointing to it.
    A pipe or device cannot be replaced, so it is written directly.
    """
    with naming_write_errors(path):
        if path.absolute().parent in _STREAM_FOLDERS or (path.exists() and not path.is_file()):
            with path.open("ab") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        partial = target.with_name(f".massproj-{secrets.token_hex(8)}.partial")
        try:
            with partial.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, partial)
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


@contextmanager
def naming_write_errors(path: Path) -> Iterator[None]:
    """Turn a failure to write into an InputError that names `path` and the cause."""
    try:
        yield
    except BrokenPipeError:
        raise  # a reader such as `head` stopped early, which is not a failure
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


def refuse_inside_dataset(out: Path, dataset_folder: Path | None) -> None:
    """Refuse an output path in the dataset's folder. None means the bundled dataset."""
    folder = dataset_folder or BUNDLED_DATASET
    if Path(os.path.realpath(out)).is_relative_to(os.path.realpath(folder)):
        raise InputError(
            f"--out cannot be in {folder}, the dataset being read. Choose a path outside it."
        )
