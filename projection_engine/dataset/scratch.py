"""The hidden folder in which a dataset is written before it takes its place."""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_NAME = re.compile(r"\.(?P<out>.+)\.massproj-\w{8}")
_NEW, _OLD = "new", "old"


@contextmanager
def whole_folder(out: Path) -> Iterator[Path]:
    """Give an empty folder that takes the place of `out` only if the block succeeds."""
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
                name = _NAME.fullmatch(path.name)
                entries = {entry.name for entry in path.iterdir()}
                if name and not path.is_symlink() and entries <= {_NEW, _OLD}:
                    _remove(path, parent / name["out"])


def _remove(scratch: Path, out: Path) -> None:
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
