import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from callbacks.hosting.settings import Settings, worker_count
from projection_engine import InputError
from projection_engine.files import APP_ROOT


@pytest.mark.parametrize(
    "url",
    [
        "redis://:secret@127.0.0.1:port/0",
        "redis://:secret@127.0.0.1:99999/0",
        "redis://:secret@127.0.0.1/first",
        "redis://:secret/x@127.0.0.1/0",
        "redis://:secret@[::1/0",
        "redis://:secret@127.0.0.1/0?socket_timeout=soon",
        "redis://:secret@127.0.0.1/0?color=red",
    ],
)
def test_a_bad_redis_address_is_named_and_not_shown(url):
    with pytest.raises(InputError, match="MASSPROJ_REDIS_URL must be") as error:
        Settings.read({"MASSPROJ_REDIS_URL": url})
    assert "secret" not in str(error.value)


@pytest.mark.parametrize(
    "url",
    ["redis://127.0.0.1", "rediss://u:p@[::1]:1/2?ssl_cert_reqs=none", "unix:///no/socket?db=1"],
)
def test_a_sound_redis_address_needs_no_server(url):
    assert Settings.read({"MASSPROJ_REDIS_URL": url}).redis_url == url


def test_the_number_of_workers():
    assert (worker_count({}), worker_count({"WEB_CONCURRENCY": "12"})) == (2, 12)
    for bad in ("0", "-1", "two", "1.5", "", "1000"):
        with pytest.raises(InputError, match="WEB_CONCURRENCY must be"):
            worker_count({"WEB_CONCURRENCY": bad})


@pytest.mark.parametrize(("in_image", "workers"), [(False, "0"), (True, "two")])
def test_a_bad_number_of_workers_stops_the_server_with_one_line(in_image, workers):
    entry = json.loads(re.search("ENTRYPOINT (.*)", (APP_ROOT / "Dockerfile").read_text())[1])
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run = subprocess.run(
        [*(entry if in_image else []), sys.executable, "-m", "gunicorn", "--check-config"],
        cwd=APP_ROOT,
        env=os.environ | {"WEB_CONCURRENCY": workers, "PATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 1
    assert re.fullmatch(r"massproj: WEB_CONCURRENCY must be .*\n", run.stderr)
