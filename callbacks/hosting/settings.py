"""A server's settings, from the environment. docs/hosting.md lists them."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from projection_engine import InputError
from projection_engine.errors import quoted

_FORMS = {
    "URL_PREFIX": (r"(?!.*(//|\.\.))[\w./~-]+", "a path such as /planning/"),
    "REDIS_URL": (r"(rediss?|unix)://\S+", "an address such as redis://cache:6379/0"),
    "PROXIES": (r"[0-9]", "the number of proxies in front of the server"),
    "FRAME_ANCESTORS": (
        r"https?://[\w.*:-]+( https?://[\w.*:-]+)*",
        "addresses such as https://example.org",
    ),
    "LOG_LEVEL": (r"(?i)debug|info|warning|error", "debug, info, warning or error"),
}


@dataclass(frozen=True)
class Settings:
    dataset: Path | None = None
    url_prefix: str = "/"
    redis_url: str = field(default="", repr=False)  # it may hold a password
    proxies: int = 0
    frame_ancestors: str = ""
    log_level: int = logging.INFO

    @classmethod
    def read(cls, environment: Mapping[str, str]) -> "Settings":
        given = {name: environment.get(f"MASSPROJ_{name}", "").strip() for name in _FORMS}
        for name, (form, wanted) in _FORMS.items():
            if given[name] and not re.fullmatch(form, given[name], re.ASCII):
                shown = "" if name == "REDIS_URL" else f", not {quoted(given[name])}"
                raise InputError(f"MASSPROJ_{name} must be {wanted}{shown}.")
        if given["REDIS_URL"]:
            _check_redis_url(given["REDIS_URL"])
        folder = environment.get("MASSPROJ_DATASET")
        return cls(
            Path(folder) if folder else None,
            f"/{given['URL_PREFIX'].strip('/')}/".replace("//", "/"),
            given["REDIS_URL"],
            int(given["PROXIES"] or 0),
            given["FRAME_ANCESTORS"],
            logging.getLevelNamesMapping()[given["LOG_LEVEL"].upper() or "INFO"],
        )


def worker_count(environment: Mapping[str, str]) -> int:
    """The number of gunicorn workers, from WEB_CONCURRENCY."""
    given = environment.get("WEB_CONCURRENCY", "2").strip()
    if not re.fullmatch(r"0*[1-9][0-9]{0,2}", given):
        raise InputError(
            f"WEB_CONCURRENCY must be a number of workers from 1 to 999, not {quoted(given)}."
        )
    return int(given)


def _check_redis_url(url: str) -> None:
    """Refuse an address that the client cannot use, without connecting or showing it."""
    try:
        from redis import ConnectionPool, RedisError
    except ImportError as error:
        raise InputError(
            'MASSPROJ_REDIS_URL needs redis. Install it from a checkout with: pip install ".[host]"'
        ) from error
    refusal = InputError(
        f"MASSPROJ_REDIS_URL must be {_FORMS['REDIS_URL'][1]}. Check its port, database number "
        "and options, and percent-encode any password."
    )
    try:
        ConnectionPool.from_url(url).make_connection()
    except (ValueError, TypeError, RedisError):
        raise refusal from None  # the cause may quote the password
    # The client would silently take a database that is not a number as 0.
    if not url.startswith("unix:") and not re.fullmatch(r"[/0-9]*", urlsplit(url).path):
        raise refusal
