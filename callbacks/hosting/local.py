"""The server of `massproj serve` on the user's own computer, whose dataset can change."""

import ipaddress
import logging
import threading
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import urlsplit

from dash import Dash
from flask import request

from projection_engine import InputError
from projection_engine.dataset.model import Dataset
from projection_engine.fetching.api_key import redact
from projection_engine.fetching.store import FetchedDataset, FetchStore

_log = logging.getLogger("massproj")


def is_loopback(host: str | None) -> bool:
    """Return whether a host name or address is this computer's loopback."""
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def is_own_page() -> bool:
    """Say whether the request comes from this server's own page, on this computer.

    Another site's page has another origin, and one that rebinds its name has another host.
    """
    return (
        is_loopback(request.remote_addr)
        and is_loopback(urlsplit(f"//{request.host}").hostname)
        and request.headers.get("Origin") == f"http://{request.host}"
        and request.is_json
    )


class LocalServer:
    """Fetches in the background, one run at a time, and then serves the result.

    A Dash app's layout and routes hold its dataset, so each dataset gets a new app from `build`.
    `app` is the first of them, and passes every request to the newest.
    """

    def __init__(self, store: FetchStore, build: Callable[[Dataset, "LocalServer"], Dash]) -> None:
        self.store, self._build = store, build
        self.official: FetchedDataset | None = None
        self.problem = ""  # why the fetched data is not in use
        self.status = ""  # the last fetch's progress, or its failure
        self.notes: list[str] = []  # what the last fetch changed
        self.version = 0  # goes up with each new app, so that open pages know to reload
        self._busy = threading.Lock()
        if store.is_enabled:
            try:
                self.official = store.load()
            except (InputError, OSError) as error:
                self.problem = f"The Census Bureau’s data fetched earlier is not in use. {error}"
                _log.warning("%s", self.problem)
        self.app = self._serve(self.official)
        self.app.server.wsgi_app = self._answer

    @property
    def is_busy(self) -> bool:
        return self._busy.locked()

    def start_fetch(self, key: str | None) -> None:
        """Start a fetch in a background thread, unless one is running."""
        if self._busy.acquire(blocking=False):
            self.status, self.notes = "Asking the Census Bureau…", []
            threading.Thread(target=self._fetch, args=(key,), daemon=True).start()

    def use_official(self, on: bool) -> None:
        """Serve the fetched data or the base dataset, now and at later starts."""
        if not self._busy.acquire(blocking=False):
            raise InputError("Wait for the fetch to finish.")
        try:
            official = self.store.load() if on else None
            self.store.set_enabled(on=on)
            self.status, self.notes, self.problem = "", [], ""
            self._serve(official)
        finally:
            self._busy.release()

    def _fetch(self, key: str | None) -> None:
        def say(line: str) -> None:
            self.status = redact(line, key)

        try:
            official, notes = self.store.fetch(key, say)
            self.status, self.notes, self.problem = "", [redact(n, key) for n in notes], ""
            self._serve(official)
        except (InputError, OSError) as error:
            say(f"The fetch stopped, and nothing changed. {error}")
        except Exception as error:  # noqa: BLE001 (a logged traceback could hold the key)
            say(f"The fetch stopped on a fault in massproj: {error!r}")
        finally:
            self._busy.release()

    def _serve(self, official: FetchedDataset | None) -> Dash:
        """Build an app for the fetched or base dataset, and send later requests to it."""
        self.official = official
        self.version += 1
        app = self._build(official.dataset if official else self.store.base, self)
        self._newest = app.server.wsgi_app
        return app

    def _answer(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        """Pass a WSGI request to the newest app."""
        return self._newest(environ, start_response)
