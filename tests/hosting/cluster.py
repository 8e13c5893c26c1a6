"""The compose file's parts as processes on loopback: nginx, two gunicorn servers and Redis."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import redis
import requests

from projection_engine.files import APP_ROOT
from tests.helpers.programs import program
from tests.hosting.name_server import NameServer

PREFIX = "/planning/"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, {}
        self.ports = {name: free_port() for name in ("redis", "a", "nginx")}
        # As in compose, the replicas share a name and a port, and differ in address.
        self.ports["b"] = self.ports["a"]
        self.hosts = dict.fromkeys(self.ports, "127.0.0.1") | {"b": "127.0.0.2"}
        self.name_server = NameServer([self.hosts[name] for name in "ab"])
        self.redis = redis.Redis("127.0.0.1", self.ports["redis"])
        self.http = requests.Session()
        self.http.trust_env = False

    def url(self, name, path=""):
        return f"http://{self.hosts[name]}:{self.ports[name]}{PREFIX}{path}"

    def get(self, name, path):
        return self.http.get(self.url(name, path), timeout=30, headers={"Connection": "close"})

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def environment(self, name):
        return os.environ | {
            "MASSPROJ_BIND": f"{self.hosts[name]}:{self.ports[name]}",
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

    def restart(self, name, host):
        self.hosts[name] = host
        self._run(name, sys.executable, "-m", "gunicorn", "app:server")
        self._wait_for(name)

    def list_replicas(self, *names, wait=True):
        """Change the name server's answer, and wait until nginx's copy has expired."""
        self.name_server.addresses = [self.hosts[name] for name in names]
        if wait:
            time.sleep(3.1)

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
        self.name_server.stop()

    def _run(self, name, *command):
        with (self.folder / f"{name}.log").open("w") as log:
            self.processes[name] = subprocess.Popen(
                command, cwd=APP_ROOT, env=self.environment(name), stdout=log, stderr=log
            )

    def _wait_for(self, name):
        while self.processes[name].poll() is None:
            with suppress(OSError), socket.create_connection((self.hosts[name], self.ports[name])):
                return
            time.sleep(0.05)
        raise AssertionError(self.log(name))

    def _nginx_conf(self):
        """The project's own file, with loopback addresses."""
        site = (
            (APP_ROOT / "nginx.conf")
            .read_text()
            .replace("app:8000;", f"app:{self.ports['a']};")
            .replace("listen 8080;", f"listen 127.0.0.1:{self.ports['nginx']};")
            .replace("/var/log/nginx", str(self.folder))
        )
        own = f"resolver 127.0.0.1:{self.name_server.port}"
        site, count = re.subn(r"(?m)^\s*resolver [^\s;]+", own, site)
        assert count == 1
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        scratch = " ".join(f"{kind}_temp_path {self.folder}/{kind};" for kind in kinds)
        path = self.folder / "nginx.conf"
        path.write_text(
            f"daemon off; master_process off; pid {self.folder}/nginx.pid; events {{}}\n"
            f"http {{ {scratch} access_log off;\n{site}}}"
        )
        return path
