"""Send requests to the Census Bureau's servers, retrying after transient errors."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

import requests
import urllib3
from requests.adapters import HTTPAdapter

from projection_engine import __version__
from projection_engine.errors import InputError, quoted
from projection_engine.fetching.api_key import KEY_SIGNUP, redact, redacted_logs
from projection_engine.importing.reading.files import COMMAND_LINE, MB

API, FILES = "MASSPROJ_CENSUS_API", "MASSPROJ_CENSUS_FILES"

_ADDRESSES = {API: "https://api.census.gov/data", FILES: "https://www2.census.gov"}
_BUSY = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS, *range(500, 600))
_RETRY = urllib3.Retry(
    total=5,
    connect=2,  # a computer that is offline should say so soon
    other=0,  # trying again does not fix a bad certificate
    backoff_factor=1,
    status_forcelist=_BUSY,
    retry_after_max=120,
    raise_on_status=False,
)
_CHUNK_BYTES = 1 << 16
_TIMEOUTS = (15, 90)  # to connect, and between bytes
_BAD_KEY = (
    "The Census Bureau refused the key. Check it, and that you followed the "
    f"activation link in the Bureau's email. A new key is free at {KEY_SIGNUP}"
)


class QueryRefusedError(InputError):
    """The API refused a query, but may accept it in another form."""


def address(service: str) -> str:
    """Return the base URL of API or FILES. The environment variable of that name overrides it."""
    given = os.environ.get(service, "").strip() or _ADDRESSES[service]
    if not re.fullmatch(r"https?://[^\s/?#]+(/[^\s?#]*)?", given):
        raise InputError(f"{service} must be an address like {_ADDRESSES[service]}")
    return given.rstrip("/")


@dataclass(frozen=True, repr=False)
class CensusClient:
    """A client for the Census Bureau's API and file server. Its errors never show the key."""

    key: str | None

    def query(self, what: str, path: str, terms: Mapping[str, str]) -> str:
        """Return the API's reply as text."""
        asked = urlencode({**terms, "key": self.key}, safe=":*,", quote_via=quote)
        url = f"{address(API)}/{path}?{asked}"
        with redacted_logs(self.key), self._get(what, url, has_key=True) as reply:
            text = self._text(what, reply)
        if re.search(r"(invalid|missing) key", text, re.IGNORECASE):
            raise InputError(_BAD_KEY)
        return text

    def file(self, what: str, path: str) -> bytes:
        """Download a file from the file server. `what` names it in an error."""
        with self._get(what, f"{address(FILES)}/{path}", has_key=False) as reply:
            return b"".join(_chunks(what, reply, as_text=False))

    @contextmanager
    def _get(self, what: str, url: str, *, has_key: bool) -> Iterator[requests.Response]:
        """Yield a successful streamed response, and turn any network error into InputError."""
        try:
            with requests.Session() as session:
                for scheme in ("http://", "https://"):
                    session.mount(scheme, HTTPAdapter(max_retries=_RETRY))
                with session.get(
                    url,
                    headers={"User-Agent": f"massproj/{__version__}"},
                    timeout=_TIMEOUTS,
                    stream=True,
                    allow_redirects=not has_key,
                ) as reply:
                    self._refuse_failure(what, reply, has_key=has_key)
                    yield reply
        except InputError:
            raise
        except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
            raise fetch_failure(what, _describe(error)) from None  # the cause quotes the key

    def _text(self, what: str, reply: requests.Response) -> str:
        reply.encoding = "utf-8-sig"
        return redact("".join(_chunks(what, reply, as_text=True)), self.key)

    def _refuse_failure(self, what: str, reply: requests.Response, *, has_key: bool) -> None:
        """Raise an InputError that explains any status other than 200."""
        status = reply.status_code
        if status == HTTPStatus.OK:
            return
        if status in _BUSY:
            raise fetch_failure(what, f"the server is busy or down (status {status})")
        if has_key and reply.is_redirect:
            if "key" in urlsplit(reply.headers["Location"]).path.rpartition("/")[2].casefold():
                raise InputError(_BAD_KEY)
            raise InputError(
                f"The request for {what} was sent to another address, where the key is not taken. "
                f"Sign in to your network, or set {API} if the service has moved."
            )
        if has_key and status == HTTPStatus.NO_CONTENT:
            raise QueryRefusedError(f"The Census Bureau has no rows for {what}.")
        text = self._text(what, reply).strip()
        said = f": {quoted(text)}" if text and not text.startswith("<") else ""
        refusal = QueryRefusedError if status == HTTPStatus.BAD_REQUEST else InputError
        raise refusal(f"The server refused the request for {what} (status {status}){said}.")


def fetch_failure(what: str, why: str) -> InputError:
    """Return the error for a transient failure, which tells the user to try again."""
    return InputError(f"Could not fetch {what}: {why}. Try again later.")


def _chunks(what: str, reply: requests.Response, *, as_text: bool) -> Iterator[Any]:
    """Yield a reply's body, and refuse one that is too large."""
    size, most = 0, COMMAND_LINE.table_bytes
    read = reply.iter_content
    for chunk in read(_CHUNK_BYTES, decode_unicode=True) if as_text else read(_CHUNK_BYTES):
        size += len(chunk)
        if size > most:
            raise InputError(f"The reply for {what} is over {most // MB} MB, which is too large.")
        yield chunk


def _describe(error: Exception) -> str:
    """Describe a network error without quoting its message, which may hold the key."""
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
