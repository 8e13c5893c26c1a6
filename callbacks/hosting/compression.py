"""Answers are compressed lightly each time, and the files that never change well and once."""

import gzip
import threading
import zlib

import brotli
from dash import Dash
from flask import Response, request
from flask_compress import Compress

from layouts import links

_FIXED = ("_dash-component-suites/", "assets/", f"{links.OUTLINES}/")
_compressed: dict[tuple[str, int, int], bytes] = {}
_one_at_a_time = threading.Lock()


def register(app: Dash) -> None:
    app.server.config.update(COMPRESS_ALGORITHM=["br", "gzip"], COMPRESS_BR_LEVEL=3)
    app.server.config.update(
        COMPRESS_MIMETYPES=["text/html", "text/csv", "application/json", "application/geo+json"]
    )
    Compress(app.server)
    fixed = tuple(app.config.routes_pathname_prefix + folder for folder in _FIXED)

    # Flask calls the last one first, and Compress leaves alone what is encoded already.
    @app.server.after_request
    def compress_once(response: Response) -> Response:
        encoding = request.accept_encodings.best_match(["br", "gzip"])
        if encoding and response.status_code == 200 and request.path.startswith(fixed):
            response.direct_passthrough = False
            response.set_data(_once(response.get_data(), encoding))
            response.headers["Content-Encoding"] = encoding
        return response


def _once(content: bytes, encoding: str) -> bytes:
    key = (encoding, len(content), zlib.crc32(content))
    if key not in _compressed:
        with _one_at_a_time:  # or a crowd at a new server would each compress plotly.js
            if key not in _compressed:
                # This level is what brings the first load, mostly plotly.js, under 2 MB.
                _compressed[key] = (
                    brotli.compress(content, quality=7, lgwin=24)
                    if encoding == "br"
                    else gzip.compress(content, 6)
                )
    return _compressed[key]
