"""Send a small file whole, and a large one piece by piece."""

from collections.abc import Iterator
from itertools import chain

MAX_WHOLE_BYTES = 8_000_000

Body = bytes | Iterator[bytes]


def whole_if_small(chunks: Iterator[bytes]) -> Body:
    """Join the chunks of a small file, which can then be cached and sent with its length."""
    first, size = [], 0
    for chunk in chunks:
        first.append(chunk)
        size += len(chunk)
        if size > MAX_WHOLE_BYTES:
            return chain(first, chunks)
    return b"".join(first)
