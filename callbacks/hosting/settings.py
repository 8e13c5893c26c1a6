"""A server's settings, from the environment. docs/hosting.md lists them."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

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
        folder = environment.get("MASSPROJ_DATASET")
        return cls(
            Path(folder) if folder else None,
            f"/{given['URL_PREFIX'].strip('/')}/".replace("//", "/"),
            given["REDIS_URL"],
            int(given["PROXIES"] or 0),
            given["FRAME_ANCESTORS"],
            logging.getLevelNamesMapping()[given["LOG_LEVEL"].upper() or "INFO"],
        )
