"""Ask the Bureau's servers, and ask again when the fault may pass."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from http import HTTPStatus
from typing import TypeVar
from urllib.parse import quote, urlencode, urlsplit

import requests
import urllib3

from projection_engine import __version__
from projection_engine.errors import InputError, quoted
from projection_engine.fetching.secrecy import hidden, kept_out_of_logs
from projection_engine.importing.reading.files import COMMAND_LINE, MB

T = TypeVar("T")

API, FILES = "MASSPROJ_CENSUS_API", "MASSPROJ_CENSUS_FILES"
KEY_VARIABLE = "CENSUS_API_KEY"
KEY_SIGNUP = "https://api.census.gov/data/key_signup.html"

_ADDRESSES = {API: "https://api.census.gov/data", FILES: "https://www2.census.gov"}
_WAITS = (1, 2, 4, 8, 16)  # seconds
_LONGEST_WAIT = 120
_TIMEOUTS = (15, 90)  # to connect, and between bytes
_BAD_KEY = (
    f"The Census Bureau refused the key. Check {KEY_VARIABLE}, and that you followed the "
    f"activation link in the Bureau's email. A new key is free at {KEY_SIGNUP}"
)


class PassingFaultError(Exception):
    """Asking again may help."""

    def __init__(self, why: str, wait: int = 0) -> None:
        super().__init__(why)
        self.wait = wait


class QueryRefusedError(InputError):
    """Asking in another way may help."""


def address(service: str) -> str:
    given = os.environ.get(service, "").strip() or _ADDRESSES[service]
    if not re.fullmatch(r"https?://[^\s/?#]+(/[^\s?#]*)?", given):
        raise InputError(f"{service} must be an address like {_ADDRESSES[service]}")
    return given.rstrip("/")


@dataclass(frozen=True, repr=False)
class Bureau:
    key: str | None
    progress: Callable[[str], None]
    sleep: Callable[[float], None]

    def query(self, what: str, path: str, terms: Mapping[str, str], read: Callable[[str], T]) -> T:
        asked = urlencode({**terms, "key": self.key}, safe=":*,", quote_via=quote)

        def attempt() -> T:
            body = self._get(what, f"{address(API)}/{path}?{asked}", has_key=True)
            text = hidden(body.decode("utf-8-sig", "replace"), self.key)
            if not text.lstrip().startswith("<"):
                return read(text)
            if re.search(r"(invalid|missing) key", text, re.IGNORECASE):
                raise InputError(_BAD_KEY)
            raise PassingFaultError("a web page came in place of the table")

        with kept_out_of_logs(self.key):
            return self._persisting(what, attempt)

    def file(self, what: str, path: str, read: Callable[[bytes], T]) -> T:
        url = f"{address(FILES)}/{path}"
        return self._persisting(what, lambda: read(self._get(what, url, has_key=False)))

    def _persisting(self, what: str, attempt: Callable[[], T]) -> T:
        for wait in (*_WAITS, None):
            try:
                return attempt()
            except PassingFaultError as fault:
                why, asked = str(fault), fault.wait
            if wait is None or asked > _LONGEST_WAIT:
                break
            self.progress(f"{what}: {why}. Trying again in {max(wait, asked)} s.")
            self.sleep(max(wait, asked))
        raise InputError(f"Could not fetch {what}: {why}. Try again later.")

    def _get(self, what: str, url: str, *, has_key: bool) -> bytes:
        try:
            with requests.get(
                url,
                headers={"User-Agent": f"massproj/{__version__}"},
                timeout=_TIMEOUTS,
                stream=True,
                allow_redirects=not has_key,
            ) as reply:
                body = _body(what, reply)
        except InputError:
            raise
        except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
            why = _in_words(error)
        else:
            self._refuse_failure(what, reply, body, has_key=has_key)
            return body
        # Raised out here so as not to chain the library's error, which quotes the address.
        raise PassingFaultError(why)

    def _refuse_failure(
        self, what: str, reply: requests.Response, body: bytes, *, has_key: bool
    ) -> None:
        status = reply.status_code
        if status == HTTPStatus.OK:
            return
        if status >= 500 or status in (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.REQUEST_TIMEOUT):
            wait = reply.headers.get("Retry-After", "")
            seconds = int(wait) if re.fullmatch(r"[0-9]{1,9}", wait) else 0
            raise PassingFaultError(f"the server is busy or down (status {status})", seconds)
        if has_key and reply.is_redirect:
            if "key" in urlsplit(reply.headers["Location"]).path.rpartition("/")[2].casefold():
                raise InputError(_BAD_KEY)
            raise InputError(
                f"The request for {what} was sent to another address, where the key is not taken. "
                f"Sign in to your network, or set {API} if the service has moved."
            )
        if has_key and status == HTTPStatus.NO_CONTENT:
            raise QueryRefusedError(f"The Census Bureau has no rows for {what}.")
        text = hidden(body.decode("utf-8", "replace"), self.key).strip()
        said = f": {quoted(text)}" if text and not text.startswith("<") else ""
        refusal = QueryRefusedError if status == HTTPStatus.BAD_REQUEST else InputError
        raise refusal(f"The server refused the request for {what} (status {status}){said}.")


def _body(what: str, reply: requests.Response) -> bytes:
    body, most = bytearray(), COMMAND_LINE.table_bytes
    for piece in reply.iter_content(1 << 16):
        body += piece
        if len(body) > most:
            raise InputError(f"The reply for {what} is over {most // MB} MB, so it is not that.")
    return bytes(body)


def _in_words(error: Exception) -> str:
    for kind, words in (
        (requests.exceptions.SSLError, "no secure connection (check REQUESTS_CA_BUNDLE)"),
        (requests.exceptions.ProxyError, "the proxy gave no connection (check HTTPS_PROXY)"),
        (requests.Timeout, "the server did not answer in time"),
        (requests.ConnectionError, "the connection failed"),
        (requests.exceptions.ChunkedEncodingError, "the reply was cut short"),
    ):
        if isinstance(error, kind):
            return words
    return f"the request failed ({type(error).__name__})"
