"""Downloads wait beside the dataset until it is written, so that a stopped fetch can resume."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from projection_engine.errors import InputError
from projection_engine.files import whole_file

T = TypeVar("T")

_WHOLE, _PARTIAL = ".reply", ".partial"


class WorkFolder:
    def __init__(self, out: Path) -> None:
        out = out.resolve()
        self.path = out.with_name(f"{out.name}.download")

    def found(self, request: str, use: Callable[[bytes], T]) -> T | None:
        """None too if it has been spoiled, so that it is fetched again."""
        with suppress(FileNotFoundError, InputError):
            return use(self._file(request).read_bytes())
        return None

    def keep(self, request: str, content: bytes) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        with whole_file(self._file(request)) as file:
            file.write(content)

    def clear(self) -> None:
        for file in [*self.path.glob(f"*{_WHOLE}"), *self.path.glob(f"*{_PARTIAL}")]:
            file.unlink()
        with suppress(OSError):  # it holds something of the user's
            self.path.rmdir()

    def _file(self, request: str) -> Path:
        return self.path / (hashlib.sha256(request.encode()).hexdigest()[:16] + _WHOLE)
