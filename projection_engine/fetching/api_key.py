"""Keep the Census API key out of messages and logs.

The API takes its key in the URL, which libraries and servers repeat in their errors.
"""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

KEY_VARIABLE = "CENSUS_API_KEY"
KEY_SIGNUP = "https://api.census.gov/data/key_signup.html"


def redact(text: str, key: str | None) -> str:
    """Return the text with "[key]" in place of the key."""
    return re.sub(re.escape(key), "[key]", text, flags=re.IGNORECASE) if key else text


@contextmanager
def redacted_logs(key: str | None) -> Iterator[None]:
    """Redact the key from urllib3's log records while the block runs."""

    def hide(record: logging.LogRecord) -> bool:
        record.msg, record.args = redact(record.getMessage(), key), None
        record.exc_info = record.exc_text = None
        return True

    # A filter sees only its own logger's records, not its children's.
    names = [name for name in list(logging.root.manager.loggerDict) if name.startswith("urllib3")]
    loggers = [logging.getLogger(name) for name in names]
    for logger in loggers:
        logger.addFilter(hide)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(hide)
