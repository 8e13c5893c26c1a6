"""Servers on loopback for the benchmarks, and requests as the page makes them."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path

from projection_engine.files import APP_ROOT


@dataclass(frozen=True)
class Server:
    """A server that is running on loopback."""

    pid: int
    port: int
    seconds_to_answer: float

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}/"

    def connect(self) -> HTTPConnection:
        return HTTPConnection("127.0.0.1", self.port, timeout=60)


@contextmanager
def massproj_serve(checkout: Path = APP_ROOT, tally: Path | None = None) -> Iterator[Server]:
    """Run a checkout's server. With `tally`, it adds a byte to that file at each rerun."""
    port = _free_port()
    counted = ["-P", str(Path(__file__).with_name("counted.py")), str(tally)]
    program = counted if tally else ["-m", "projection_engine"]
    command = [*program, "serve", "--no-browser", "--port", str(port)]
    with _running(command, port, checkout) as server:
        yield server


@contextmanager
def gunicorn(workers: int) -> Iterator[Server]:
    """Run gunicorn, with the threads of gunicorn.conf.py and the Dockerfile's memory setting."""
    port = _free_port()
    command = ["-m", "gunicorn", "--bind", f"127.0.0.1:{port}", "--workers", str(workers)]
    with _running(command, port, APP_ROOT, MALLOC_ARENA_MAX="1") as server:
        yield server


def ask(connection: HTTPConnection, path: str, body: object = None) -> bytes:
    """Send a request, and return the answer as it travels, compressed."""
    headers = {"Accept-Encoding": "br", "Content-Type": "application/json"}
    content = None if body is None else json.dumps(body)
    connection.request("GET" if body is None else "POST", path, content, headers)
    reply = connection.getresponse()
    answer = reply.read()
    if reply.status not in (200, 204):
        raise ConnectionError(f"{path} gave status {reply.status}")
    return answer


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def _running(
    command: Sequence[str], port: int, checkout: Path, **settings: str
) -> Iterator[Server]:
    """Start a server, yield it once it answers, and stop it afterward."""
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    environment = {name: v for name, v in os.environ.items() if not name.startswith("MASSPROJ_")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy is compiled
    # `serve` must not find data that the developer has fetched.
    no_data = Path(tempfile.gettempdir()) / "massproj-benchmark-no-data"
    environment |= {"PYTHONPATH": str(checkout), "MASSPROJ_USER_DATA": str(no_data), **settings}
    with subprocess.Popen(
        [sys.executable, *command], cwd=checkout, env=environment, stdout=quiet, stderr=quiet
    ) as process:
        try:
            while not _answers(port):
                if process.poll() is not None:
                    raise RuntimeError(f"{' '.join(command)} stopped at its start.")
                time.sleep(0.01)
            yield Server(process.pid, port, time.perf_counter() - start)
        finally:
            process.terminate()


def _answers(port: int) -> bool:
    """Return whether the health route answers. It runs the baseline, so figures are ready."""
    try:
        return bool(ask(HTTPConnection("127.0.0.1", port, timeout=60), "/health"))
    except ConnectionRefusedError:
        return False
