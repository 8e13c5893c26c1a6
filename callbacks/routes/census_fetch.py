"""Fetch the Census Bureau's figures from the Data page, for the owner of a local server alone."""

import ipaddress
import os
import shlex
import threading
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from dash import Dash
from flask import Blueprint, request

from layouts.pages.data import FETCH_ROUTE
from projection_engine import InputError
from projection_engine.fetching.secrecy import hidden

_FOLDER = "massproj-census"


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def _is_own_page() -> bool:
    """Another site's page has another origin, and one that rebinds its name has another host."""
    return (
        is_loopback(request.remote_addr)
        and is_loopback(urlsplit(f"//{request.host}").hostname)
        and request.headers.get("Origin") == f"http://{request.host}"
        and request.is_json
    )


def _new_folder() -> Path:
    names = (_FOLDER if number == 1 else f"{_FOLDER}-{number}" for number in count(1))
    return next(Path.cwd() / name for name in names if not Path(name).exists())


class Fetch:
    """One run at a time, in the background."""

    def __init__(self, base: Path) -> None:
        self._base = base
        self._lock = threading.Lock()
        self._running = False
        self._lines: list[str] = []

    def status(self) -> dict[str, Any]:
        return {"running": self._running, "lines": list(self._lines)}

    def start(self, key: str | None) -> None:
        with self._lock:
            if not self._running:
                out = _new_folder()
                self._running, self._lines = True, [f"Fetching into {out}"]
                threading.Thread(target=self._run, args=(out, key), daemon=True).start()

    def _run(self, out: Path, key: str | None) -> None:
        def say(line: str) -> None:
            self._lines.append(hidden(line, key))

        try:
            from projection_engine.fetching.fetch import fetch_dataset

            for note in fetch_dataset(self._base, out, key, say):
                say(note)
            say(
                "Done. To use the new dataset, stop this server with Ctrl+C and run: "
                f"massproj serve --dataset {shlex.quote(str(out))}"
            )
        except (InputError, OSError) as error:
            say(f"The fetch stopped. {error}")
        except Exception as error:  # noqa: BLE001 (a logged traceback could hold the key)
            say(f"The fetch stopped on a fault in massproj: {error!r}")
        finally:
            self._running = False


def register(app: Dash, base: Path) -> None:
    fetch, routes = Fetch(base), Blueprint("census_fetch", __name__)

    @routes.before_request
    def refuse_others() -> tuple[dict[str, Any], int] | None:
        why = "Only this computer’s own Data page can fetch. Or run: massproj data fetch --out DIR"
        return None if _is_own_page() else ({"running": False, "lines": [why]}, 403)

    @routes.post("/start")
    def start() -> dict[str, Any]:
        body = request.get_json()
        key = body.get("key") if isinstance(body, dict) else None
        fetch.start(str(key or "").strip() or os.environ.get("CENSUS_API_KEY"))
        return fetch.status()

    # Browsers name their origin on a POST, and not on a GET.
    routes.add_url_rule("/status", view_func=fetch.status, methods=["POST"])
    prefix = app.config.routes_pathname_prefix + FETCH_ROUTE
    app.server.register_blueprint(routes, url_prefix=prefix)
