"""The format in which a browser keeps its uploads: the original files, gzipped, in base 64.

Version 2 adds the kind and year that the user chose for a file. A file from version 1 has neither,
and is marked "legacy" so that it is still read as it was then.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from projection_engine import InputError
from projection_engine.importing.choices import Choices
from projection_engine.importing.reading.files import MB, UPLOAD

VERSION = 2
MAX_FILES = 5
MAX_COMPRESSED = 1 * MB  # bytes, of all files together
MAX_ENCODED = MAX_COMPRESSED * 4 // 3
LIMITS = (
    f"A file may have {UPLOAD.table_bytes // MB} MB, {UPLOAD.rows:,} rows and {UPLOAD.cells:,} "
    f"cells. You can use {MAX_FILES} files at once, of {MAX_COMPRESSED // MB} MB in all when "
    "compressed. For more, use massproj data import on the command line."
)
_MAX_NAME_LENGTH = 80
_GZIP = 31  # zlib's `wbits` for the gzip format


@dataclass(frozen=True)
class Upload:
    """One stored file. Two are equal if their name, content and choices are."""

    name: str = field(compare=False)
    gzip: str = field(compare=False, repr=False)
    digest: str
    choices: Choices = field(default_factory=Choices)
    legacy: bool = False

    @classmethod
    def of(cls, entry: object) -> "Upload":
        """Parse a stored entry. Raise InputError if it is damaged."""
        match entry:
            case {"name": str(given), "gzip": str(gzip), **rest} if gzip.isascii():
                name = "".join(c if c.isprintable() else " " for c in given).strip() or "upload"
                if len(name) > _MAX_NAME_LENGTH:
                    name = f"{name[: _MAX_NAME_LENGTH - 21]}…{name[-20:]}"
                kind, year = rest.get("kind"), rest.get("year")
                if isinstance(kind, str | None) and isinstance(year, int | None):
                    chosen = f"\n{kind}\n{year}" if kind or year else ""
                    digest = hashlib.sha256(f"{name}\n{gzip}{chosen}".encode(errors="replace"))
                    legacy = rest.get("legacy") is True
                    return cls(name, gzip, digest.hexdigest(), Choices(kind, year), legacy)
        raise InputError("The upload is damaged.")

    def entry(self) -> dict[str, object]:
        """Return the file as it is stored."""
        given = {"kind": self.choices.kind, "year": self.choices.year, "legacy": self.legacy}
        return {"name": self.name, "gzip": self.gzip} | {k: v for k, v in given.items() if v}

    def content(self) -> bytes:
        """Return the file's bytes. Raise InputError if it is damaged or too large."""
        reader = zlib.decompressobj(_GZIP)
        try:
            content = reader.decompress(base64.b64decode(self.gzip), UPLOAD.table_bytes + 1)
        except (ValueError, zlib.error) as error:
            raise InputError(f"{self.name} is damaged.") from error
        if len(content) > UPLOAD.table_bytes:
            raise InputError(f"{self.name} is too large. {LIMITS}")
        if not reader.eof:
            raise InputError(f"{self.name} is damaged.")
        return content


def read(text: object) -> list[Upload]:
    """Parse the browser's stored uploads. A browser that has none sends None."""
    if text is None:
        return []
    try:
        document = json.loads(str(text))
    except (ValueError, RecursionError):
        document = None
    match document:
        case {"version": int(version)} if version > VERSION:
            raise InputError("A newer massproj saved the upload, and this site cannot read it.")
        case {"version": 1, "files": list(files)}:
            return _within_limits([replace(Upload.of(entry), legacy=True) for entry in files])
        case {"version": int(version), "files": list(files)} if version == VERSION:
            return _within_limits([Upload.of(entry) for entry in files])
    raise InputError("The upload is damaged.")


def write(uploads: Sequence[Upload]) -> str:
    """Return uploads as the browser stores them. Raise InputError if they are past the limits."""
    files = [upload.entry() for upload in _within_limits(uploads)]
    return json.dumps({"version": VERSION, "files": files}, separators=(",", ":"))


def _within_limits(uploads: Sequence[Upload]) -> list[Upload]:
    if len(uploads) > MAX_FILES or sum(len(upload.gzip) for upload in uploads) > MAX_ENCODED:
        raise InputError(f"That is more than a browser can send with each request. {LIMITS}")
    return list(uploads)
