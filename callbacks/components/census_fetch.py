"""Fetch the Census Bureau's figures from the Data page, for the owner of a local server alone."""

import ipaddress
import os
import shlex
import threading
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from dash import Dash, Input, Output, State, html
from flask import request

from callbacks.page import require_click
from layouts.components import census_fetch as page
from projection_engine import InputError
from projection_engine.fetching.secrecy import hidden

_FOLDER = "massproj-census"
_REFUSAL = "Only this computer’s own Data page can fetch. Or run: massproj data fetch --out DIR"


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

    def status(self) -> tuple[bool, list[str]]:
        """Return whether it is running, and what it has said."""
        return self._running, list(self._lines)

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
    fetch = Fetch(base)

    @app.callback(Output(page.FORM, "children"), Input(page.FORM, "id"))
    def show_form(_: str) -> list[Any]:
        return page.form()

    @app.callback(
        Output(page.CENSUS_KEY, "value"),
        Output(page.FETCH_STARTS, "data"),
        Input(page.START_FETCH, "n_clicks"),
        State(page.CENSUS_KEY, "value"),
        prevent_initial_call=True,
    )
    def start(clicks: int, key: str | None) -> tuple[str, int]:
        require_click()
        if not _is_own_page():
            raise InputError(_REFUSAL)
        fetch.start(str(key or "").strip() or os.environ.get("CENSUS_API_KEY"))
        return "", clicks

    # This also runs as the page opens, since a fetch goes on while the visitor is elsewhere.
    @app.callback(
        Output(page.FETCH_PROGRESS, "children"),
        Output(page.START_FETCH, "disabled"),
        Output(page.FETCH_TIMER, "disabled"),
        Input(page.FETCH_STARTS, "data"),
        Input(page.FETCH_TIMER, "n_intervals"),
    )
    def follow(*_: Any) -> tuple[list[html.P], bool, bool]:
        is_running, lines = fetch.status() if _is_own_page() else (False, [_REFUSAL])
        return [html.P(line) for line in lines], is_running, not is_running
