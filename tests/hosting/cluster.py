"""The compose file's parts as processes on loopback: nginx, two gunicorn servers and Redis."""

import os
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import redis
import requests

from projection_engine.paths import APP_ROOT
from tests.programs import program

PREFIX = "/planning/"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, {}
        self.ports = {name: free_port() for name in ("redis", "a", "b", "nginx")}
        self.redis = redis.Redis("127.0.0.1", self.ports["redis"])
        self.http = requests.Session()
        self.http.trust_env = False

    def url(self, name, path=""):
        return f"http://127.0.0.1:{self.ports[name]}{PREFIX}{path}"

    def get(self, name, path):
        return self.http.get(self.url(name, path), timeout=30, headers={"Connection": "close"})

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def environment(self, name):
        return os.environ | {
            "MASSPROJ_BIND": f"127.0.0.1:{self.ports[name]}",
            "MASSPROJ_REDIS_URL": f"redis://127.0.0.1:{self.ports['redis']}/0",
            "MASSPROJ_URL_PREFIX": PREFIX,
            "MASSPROJ_PROXIES": "1",
            "WEB_CONCURRENCY": "1",
        }

    def start(self):
        port = str(self.ports["redis"])
        self._run(
            "redis", program("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", ""
        )
        for name in "ab":
            self._run(name, sys.executable, "-m", "gunicorn", "app:server")
        for name in ("redis", "a", "b"):
            self._wait_for(name)
        self._run("nginx", program("nginx"), "-e", "stderr", "-c", self._nginx_conf())
        self._wait_for("nginx")

    def workers(self, name):
        return psutil.Process(self.processes[name].pid).children()

    def kill(self, name):
        process = self.processes.pop(name)
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(process.pid)
            for each in (parent, *parent.children()):
                each.kill()
        process.wait()

    def stop(self):
        for name in list(self.processes):
            self.kill(name)

    def _run(self, name, *command):
        with (self.folder / f"{name}.log").open("w") as log:
            self.processes[name] = subprocess.Popen(
                command, cwd=APP_ROOT, env=self.environment(name), stdout=log, stderr=log
            )

    def _wait_for(self, name):
        while self.processes[name].poll() is None:
            with suppress(OSError), socket.create_connection(("127.0.0.1", self.ports[name])):
                return
            time.sleep(0.05)
        raise AssertionError(self.log(name))

    def _nginx_conf(self):
        """The project's own file, with loopback addresses."""
        replicas = " ".join(f"server 127.0.0.1:{self.ports[name]};" for name in "ab")
        site = (
            (APP_ROOT / "nginx.conf")
            .read_text()
            .replace("server app:8000;", replicas)
            .replace("listen 8080;", f"listen 127.0.0.1:{self.ports['nginx']};")
            .replace("/var/log/nginx", str(self.folder))
        )
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        scratch = " ".join(f"{kind}_temp_path {self.folder}/{kind};" for kind in kinds)
        path = self.folder / "nginx.conf"
        path.write_text(
            f"daemon off; master_process off; pid {self.folder}/nginx.pid; events {{}}\n"
            f"http {{ {scratch} access_log off;\n{site}}}"
        )
        return path
