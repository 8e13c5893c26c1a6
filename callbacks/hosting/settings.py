"""A server's settings, from the environment. docs/hosting.md lists them."""

import logging
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from pydantic import BaseModel, Field, ValidationError, field_validator

from projection_engine.errors import InputError, quoted

_PREFIX = "MASSPROJ_"
_LOG_LEVELS = {
    "debug": logging.DEBUG,
    "info": logging.INFO,
    "warning": logging.WARNING,
    "error": logging.ERROR,
}
_REDIS_FORM = "an address such as redis://cache:6379/0"


class Settings(BaseModel, frozen=True, regex_engine="python-re", hide_input_in_errors=True):
    """The MASSPROJ_ variables. A field's description tells the user what a bad value should be."""

    dataset: Path | None = None
    url_prefix: str = Field(
        default="/",
        pattern=r"(?a)^(?!.*(//|\.\.))[\w./~-]+$",
        description="a path such as /planning/",
    )
    # It may hold a password, so it is never shown.
    redis_url: str = Field(
        default="", pattern=r"^(rediss?|unix)://\S+$", description=_REDIS_FORM, repr=False
    )
    proxies: int = Field(
        default=0, ge=0, le=9, description="the number of proxies in front of the server"
    )
    frame_ancestors: str = Field(
        default="",
        pattern=r"(?a)^https?://[\w.*:-]+( https?://[\w.*:-]+)*$",
        description="addresses such as https://example.org",
    )
    log_level: int = Field(default=logging.INFO, description="debug, info, warning or error")

    @field_validator("url_prefix")
    @classmethod
    def _add_slashes(cls, prefix: str) -> str:
        return f"/{prefix.strip('/')}/".replace("//", "/")

    @field_validator("log_level", mode="before")
    @classmethod
    def _parse_level(cls, level: object) -> object:
        return _LOG_LEVELS.get(level.lower()) if isinstance(level, str) else level

    @classmethod
    def read(cls, environment: Mapping[str, str]) -> Self:
        """Return the settings in an environment. A blank variable counts as one that is not set."""
        given = {name: environment.get(_PREFIX + name.upper(), "") for name in cls.model_fields}
        # A folder's name may end in a space.
        given = {name: text if name == "dataset" else text.strip() for name, text in given.items()}
        try:
            settings = cls.model_validate({name: text for name, text in given.items() if text})
        except ValidationError as error:
            name = str(error.errors()[0]["loc"][0])
            field = cls.model_fields[name]
            shown = f", not {quoted(given[name])}" if field.repr else ""
            raise InputError(
                f"{_PREFIX}{name.upper()} must be {field.description}{shown}."
            ) from None
        if settings.redis_url:
            _check_redis_url(settings.redis_url)
        return settings


def worker_count(environment: Mapping[str, str]) -> int:
    """Return the number of gunicorn workers, from WEB_CONCURRENCY."""
    given = environment.get("WEB_CONCURRENCY", "2").strip()
    # gunicorn reads the variable too, with int(), so a form such as "2.0" must not pass.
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
        f"MASSPROJ_REDIS_URL must be {_REDIS_FORM}. Check its port, database number "
        "and options, and percent-encode any password."
    )
    try:
        ConnectionPool.from_url(url).make_connection()
    except (ValueError, TypeError, RedisError):
        raise refusal from None  # the cause may quote the password
    # The client would silently take a database that is not a number as 0.
    if not url.startswith("unix:") and not re.fullmatch(r"[/0-9]*", urlsplit(url).path):
        raise refusal
