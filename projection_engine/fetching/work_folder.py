"""Downloads wait beside the dataset until it is written, so that a stopped fetch can resume."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from projection_engine.errors import InputError

T = TypeVar("T")

_WHOLE, _PARTIAL = ".reply", ".partial"


class WorkFolder:
    def __init__(self, out: Path) -> None:
        out = out.resolve()
        self.path = out.with_name(f"{out.name}.download")

    def has(self, request: str) -> bool:
        return self._file(request).is_file()

    def kept(self, request: str, download: Callable[[], bytes], use: Callable[[bytes], T]) -> T:
        """Only a download that proves usable is kept, and a spoilt one is fetched again."""
        file = self._file(request)
        with suppress(FileNotFoundError, InputError):
            return use(file.read_bytes())
        content = download()
        result = use(content)
        self.path.mkdir(parents=True, exist_ok=True)
        file.with_suffix(_PARTIAL).write_bytes(content)
        file.with_suffix(_PARTIAL).replace(file)
        return result

    def clear(self) -> None:
        for file in [*self.path.glob(f"*{_WHOLE}"), *self.path.glob(f"*{_PARTIAL}")]:
            file.unlink()
        with suppress(OSError):  # it holds something of the user's
            self.path.rmdir()

    def _file(self, request: str) -> Path:
        return self.path / (hashlib.sha256(request.encode()).hexdigest()[:16] + _WHOLE)
