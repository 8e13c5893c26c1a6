"""JSON as one word of a link: compressed, with a checksum that shows any damage."""

import base64
import json
import zlib

from projection_engine import InputError
from projection_engine.scenarios.limits import MOST_BYTES


def pack(document: object) -> str:
    compact = json.dumps(document, separators=(",", ":")).encode()
    return base64.urlsafe_b64encode(zlib.compress(compact, 9)).decode().rstrip("=")


def unpack(text: str, what: str) -> object:
    damaged = InputError(f"Its {what} is damaged, perhaps cut short when it was copied.")
    reader = zlib.decompressobj()
    try:
        compact = reader.decompress(base64.urlsafe_b64decode(text + "==="), MOST_BYTES)
        document = json.loads(compact) if reader.eof else None
    except (ValueError, zlib.error, RecursionError) as error:
        raise damaged from error
    if reader.unconsumed_tail:
        raise InputError(f"Its {what} unpacks to more than {MOST_BYTES:,} bytes.")
    if not reader.eof:
        raise damaged
    return document
