"""Slow files, kept in Redis or in memory. Losing or spoiling them costs only time."""

import hashlib
import logging
import time
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from flask import Flask
from flask_caching import Cache
from flask_caching.backends import RedisCache

import projection_engine
from callbacks.hosting.streaming import Body
from projection_engine.paths import APP_ROOT

_log = logging.getLogger("massproj")

_KEPT_SECONDS = 24 * 3600
_MOST_IN_MEMORY = 8
_PATIENCE, _REST = 0.5, 10  # seconds: to wait for Redis, and to leave it alone once it has failed


class _PlainBytes:
    """In place of pickle, which would run whatever a spoiled entry told it to."""

    def dumps(self, value: bytes) -> bytes:
        return value

    def loads(self, value: bytes | None) -> bytes | None:
        return value


class BytesInRedis(RedisCache):
    serializer = _PlainBytes()  # type: ignore[assignment]


class FileCache:
    def __init__(self, server: Flask, redis_url: str) -> None:
        config: dict[str, object] = {
            "CACHE_TYPE": "SimpleCache",
            "CACHE_THRESHOLD": _MOST_IN_MEMORY,
        }
        if redis_url:
            config = {
                "CACHE_TYPE": f"{__name__}.{BytesInRedis.__name__}",
                "CACHE_REDIS_URL": redis_url,
                "CACHE_KEY_PREFIX": "massproj:",
                "CACHE_OPTIONS": {"socket_timeout": _PATIENCE, "socket_connect_timeout": _PATIENCE},
            }
        self._store = Cache(server, config={**config, "CACHE_DEFAULT_TIMEOUT": _KEPT_SECONDS})
        self._rests_until = 0.0

    def fetch(self, *about: str, make: Callable[[], Body]) -> Body:
        """Return a file from the cache, or make it. One that is streamed is too large to keep.

        `about` must hold everything that the file depends on but the code.
        """
        key = hashlib.sha256("\n".join((_code(), *about)).encode()).hexdigest()
        if entry := self._tried(lambda: self._store.get(key)):
            packed = entry[hashlib.sha256().digest_size :]
            if entry == _sealed(key, packed):
                return zlib.decompress(packed)
            _log.warning("A cache entry was spoiled, and is made again")
        content = make()
        if isinstance(content, bytes):
            sealed = _sealed(key, zlib.compress(content, 1))
            self._tried(lambda: self._store.set(key, sealed))
        return content

    def _tried(self, work: Callable[[], Any]) -> Any:
        if time.monotonic() < self._rests_until:
            return None
        try:
            return work()
        except Exception as error:  # noqa: BLE001  whatever is wrong with it, the file can be made
            _log.warning("The cache failed, and rests for %d s: %s", _REST, type(error).__name__)
            self._rests_until = time.monotonic() + _REST
            return None


def _sealed(key: str, packed: bytes) -> bytes:
    """The key is in the checksum, so that another file's sound entry does not pass."""
    return hashlib.sha256(key.encode() + packed).digest() + packed


@cache
def _code() -> str:
    """Servers of two builds may share one Redis, and a version number does not tell them apart."""
    folders = (
        Path(projection_engine.__file__).parent,
        APP_ROOT / "callbacks",
        APP_ROOT / "layouts",
    )
    files = sorted(path for folder in folders for path in folder.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
