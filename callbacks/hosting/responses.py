"""What the server adds to Dash's responses: headers, compression, errors and a health check."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from dash import Dash
from flask import Request, Response, request
from flask_caching.backends import SimpleCache
from flask_compress import Compress

from layouts import links
from projection_engine import __version__, project
from projection_engine.dataset.model import Dataset

ONE_YEAR = 365 * 24 * 3600

_POLICY = (
    "default-src 'self'; script-src 'self' {scripts}; "
    # Plotly and the grid write styles into the page, and draw icons and pictures from data.
    "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self' {ancestors}"
)

_MAX_CACHED_FILES = 50
MAX_WHOLE_BYTES = 8_000_000
# The scripts to preload. Dash would ask for each only once a page needed it.
# Dropdowns use the date picker's script.
_SCRIPTS = (
    "plotly/package_data/plotly.min.js",
    *(f"dash/dcc/async-{name}.js" for name in ("datepicker", "dropdown", "graph", "slider")),
)

Body = bytes | Iterator[bytes]


def register_headers(app: Dash, frame_ancestors: str) -> None:
    """Add security and caching headers to every response.

    Call this after every callback is registered, since the policy lists their inline scripts.
    """
    scripts = " ".join(app.csp_hashes())
    security = {
        "Content-Security-Policy": _POLICY.format(
            scripts=scripts, ancestors=frame_ancestors
        ).strip(),
        "X-Content-Type-Options": "nosniff",
        # A link holds the visitor's scenario.
        "Referrer-Policy": "same-origin",
        "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    }
    assets = f"{app.config.routes_pathname_prefix}assets/"

    @app.server.after_request
    def add(response: Response) -> Response:
        response.headers.update(security)
        if request.path.startswith(assets) and "m" in request.args and response.status_code == 200:
            response.headers["Cache-Control"] = f"max-age={ONE_YEAR}"  # `m` changes with the file
        elif "Cache-Control" not in response.headers:
            response.headers["Cache-Control"] = (
                "no-cache" if request.method == "GET" else "no-store"
            )
        return response


class StaticFiles(SimpleCache):
    """A cache of compressed static files.

    Flask-Compress offers its cache every response. This keeps only those whose key is a path.
    """

    def __init__(self) -> None:
        super().__init__(threshold=_MAX_CACHED_FILES, default_timeout=0)

    def set(self, key: str, value: object, timeout: Any = None) -> bool:
        return "/" in key and bool(super().set(key, value, timeout))


def register_compression(app: Dash) -> None:
    """Compress responses, and compress each static file only once."""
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


def register_error_pages(app: Dash) -> None:
    """Answer outdated callbacks, oversized requests and server errors in plain text."""
    server, prefix = app.server, app.config.routes_pathname_prefix

    @server.before_request
    def refuse_unknown_callbacks() -> Response | None:
        """Refuse an unknown callback, which a page left open over an upgrade may ask for.

        Dash would answer it with status 500.
        """
        if request.method != "POST" or request.path != f"{prefix}_dash-update-component":
            return None
        body = request.get_json(silent=True)
        output = body.get("output") if isinstance(body, dict) else None
        if isinstance(output, str) and output in app.callback_map:
            return None
        return _plain("This page is out of date. Reload it.", 400)

    @server.errorhandler(413)
    def too_large(_: Exception) -> Response:
        most = server.config["MAX_CONTENT_LENGTH"] / 1e6
        return _plain(f"A request may hold {most:g} MB at most.", 413)

    @server.errorhandler(500)
    def failed(_: Exception) -> Response:
        return _plain("The server failed. Its log has the cause.", 500)


def _plain(text: str, status: int) -> Response:
    return Response(f"{text}\n", status, mimetype="text/plain")


def whole_if_small(chunks: Iterator[bytes]) -> Body:
    """Join the chunks of a small file, which can then be cached and sent with its length."""
    first, size = [], 0
    for chunk in chunks:
        first.append(chunk)
        size += len(chunk)
        if size > MAX_WHOLE_BYTES:
            return chain(first, chunks)
    return b"".join(first)


def register_health(app: Dash, dataset: Dataset) -> None:
    """Add GET /health, which runs a projection and reports the version and the dataset."""

    # Redis is left out: a server without it is slower, and should not be restarted for that.
    @app.server.get(f"{app.config.routes_pathname_prefix}health")
    def health() -> dict[str, str]:
        project(dataset=dataset)
        return {"status": "ok", "version": __version__, "data": dataset.fingerprint}


def with_preloads(index: str, url_prefix: str) -> str:
    """Add links to the index page, so that a browser fetches scripts while Dash starts.

    They go after the scripts that Dash needs first.
    """
    links = "".join(
        f'<link rel="preload" as="script" href="{url_prefix}_dash-component-suites/{script}">'
        for script in _SCRIPTS
    )
    return index.replace("{%scripts%}", "{%scripts%}" + links)
