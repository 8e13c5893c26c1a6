"""Cache files that are slow to make, in Redis or in memory. Losing them costs only time."""

import hashlib
import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path

from flask import Flask
from flask_caching import Cache

import projection_engine
from callbacks.hosting.responses import Body
from projection_engine.files import APP_ROOT

_log = logging.getLogger("massproj")

_EXPIRY_SECONDS = 24 * 3600
_MAX_IN_MEMORY = 8
_TIMEOUT = 0.5  # seconds to wait for Redis


class FileCache:
    """A cache in Redis if there is a URL for it, and otherwise in this worker's memory."""

    def __init__(self, server: Flask, redis_url: str) -> None:
        config: dict[str, object] = {
            "CACHE_TYPE": "SimpleCache",
            "CACHE_THRESHOLD": _MAX_IN_MEMORY,
        }
        if redis_url:
            config = {
                "CACHE_TYPE": "RedisCache",
                "CACHE_REDIS_URL": redis_url,
                "CACHE_KEY_PREFIX": "massproj:",
                "CACHE_OPTIONS": {"socket_timeout": _TIMEOUT, "socket_connect_timeout": _TIMEOUT},
            }
        self._store = Cache(server, config={**config, "CACHE_DEFAULT_TIMEOUT": _EXPIRY_SECONDS})

    def fetch(self, *about: str, make: Callable[[], Body]) -> Body:
        """Return a file from the cache, or make it. One that is streamed is too large to keep.

        `about` must hold everything that the file depends on but the code.
        """
        key = hashlib.sha256("\n".join((_code_checksum(), *about)).encode()).hexdigest()
        try:
            if kept := self._store.get(key):
                return kept
        except Exception as error:  # noqa: BLE001 (the file can be made without the cache)
            _log.warning("The cache failed: %s", type(error).__name__)
            return make()
        content = make()
        if isinstance(content, bytes):
            try:
                self._store.set(key, content)
            except Exception as error:  # noqa: BLE001
                _log.warning("The cache failed: %s", type(error).__name__)
        return content


@cache
def _code_checksum() -> str:
    """Return a checksum of the source code, for cache keys.

    Servers of two builds may share one Redis, and a version number does not tell them apart.
    """
    folders = (
        Path(projection_engine.__file__).parent,
        APP_ROOT / "callbacks",
        APP_ROOT / "layouts",
    )
    files = sorted(path for folder in folders for path in folder.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
