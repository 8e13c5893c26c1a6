"""The commands that read the sources need libraries that a plain install leaves out."""

from collections.abc import Iterator
from contextlib import contextmanager

from projection_engine.errors import InputError


@contextmanager
def build_libraries() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise InputError(
            f"This needs {error.name or error}. "
            'Install it from a checkout with: pip install ".[build]"'
        ) from error
