"""The image's health check. It runs as a script, and imports nothing that is slow to load."""

import os
import sys
from http.client import HTTPConnection

if __name__ == "__main__":
    port = int(os.environ.get("MASSPROJ_BIND", ":8000").rpartition(":")[2])
    prefix = os.environ.get("MASSPROJ_URL_PREFIX", "").strip().strip("/")
    connection = HTTPConnection("127.0.0.1", port, timeout=4)
    connection.request("GET", f"/{prefix}/health".replace("//", "/"))
    sys.exit(connection.getresponse().status != 200)
