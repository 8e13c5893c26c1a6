"""Launch the dashboard: the one place where the engine's package reaches the web layer."""

import errno
import gc
import importlib
import os
import socket
import sys
import threading
import webbrowser
from pathlib import Path

import waitress

from projection_engine.errors import InputError
from projection_engine.files import APP_ROOT

_HIGHEST_PORT = 65535
_EVERY_ADDRESS = ("0.0.0.0", "::")


def serve(host: str, port: int, dataset: Path | None, open_browser: bool) -> None:
    """Serve the dashboard until interrupted. Port 0 takes any free port."""
    # Listen first, so that a busy port is reported before the slow import.
    with _listen(host, port) as listener:
        if dataset is not None:
            os.environ["MASSPROJ_DATASET"] = str(dataset.resolve())
        sys.path.insert(0, str(APP_ROOT))
        gc.disable()  # nothing that loads now becomes garbage, so collecting only slows the start
        application = importlib.import_module("app").launched_server(listener.getsockname()[0])

        gc.freeze()
        gc.enable()

        url = _url(*listener.getsockname()[:2])
        print(f"massproj is running at {url} (press Ctrl+C to stop)", flush=True)
        if open_browser:
            # A text-mode browser blocks until it closes.
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        waitress.create_server(application, sockets=[listener]).run()


def _listen(host: str, port: int) -> socket.socket:
    """Open the server's socket, or raise an InputError that says why it cannot be opened."""
    if not 0 <= port <= _HIGHEST_PORT:
        raise InputError(f"There is no port {port}. Give --port a number up to {_HIGHEST_PORT}.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            other = port + 1 if port < _HIGHEST_PORT else port - 1
            raise InputError(
                f"Port {port} is in use, perhaps by another massproj. "
                f"Stop that program, or try: massproj serve --port {other}"
            ) from error
        raise InputError(
            f'Cannot listen on "{host}", port {port}: {error.strerror}. Check --host and --port.'
        ) from error


def _url(address: str, port: int) -> str:
    if address in _EVERY_ADDRESS:
        address = "localhost"
    return f"http://[{address}]:{port}/" if ":" in address else f"http://{address}:{port}/"
