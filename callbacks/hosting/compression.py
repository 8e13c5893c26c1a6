"""Flask-Compress's settings. It compresses scripts and outlines once, and the rest each time."""

from typing import Any

from dash import Dash
from flask import Request
from flask_caching.backends import SimpleCache
from flask_compress import Compress

from layouts import links

_MAX_FILES = 50


class StaticFiles(SimpleCache):
    """Flask-Compress offers its cache every response. This one keeps those keyed by a path."""

    def __init__(self) -> None:
        super().__init__(threshold=_MAX_FILES, default_timeout=0)

    def set(self, key: str, value: object, timeout: Any = None) -> bool:
        return "/" in key and bool(super().set(key, value, timeout))


def register(app: Dash) -> None:
    prefix = app.config.routes_pathname_prefix
    static = (f"{prefix}_dash-component-suites/", f"{prefix}{links.OUTLINES}/")

    def cache_key(request: Request) -> str:
        return request.path if request.path.startswith(static) else ""

    app.server.config.update(
        COMPRESS_ALGORITHM=["br", "gzip"],
        COMPRESS_ALGORITHM_STREAMING=["br", "deflate"],
        COMPRESS_BR_LEVEL=5,
        COMPRESS_MIMETYPES=[
            *("text/html", "text/css", "text/csv", "text/javascript"),
            *("application/javascript", "application/json", "application/geo+json"),
        ],
        COMPRESS_CACHE_BACKEND=StaticFiles,
        COMPRESS_CACHE_KEY=cache_key,
    )
    Compress(app.server)
