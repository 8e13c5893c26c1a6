"""Samples of what users have stored: the release's files, and uploads in a browser."""

import base64
import gzip
import json
from pathlib import Path

FORMATS = Path(__file__).parents[1] / "project" / "formats"
V1 = FORMATS / "v1"
LENOX = "town,year,population\nLenox,2040,4321\n"


def entry(name, content):
    """Return an uploaded file as the browser stores it."""
    content = content.encode() if isinstance(content, str) else content
    return {"name": name, "gzip": base64.b64encode(gzip.compress(content, mtime=0)).decode()}


def stored(*entries):
    """Return the browser's store of these files, in version 1 of its format."""
    return json.dumps({"version": 1, "files": entries})
