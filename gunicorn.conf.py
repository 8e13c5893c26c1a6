"""Configure gunicorn, which reads this file from the folder it starts in. See docs/hosting.md."""

import gc
import logging
import os
import sys

from callbacks.hosting.settings import Settings, worker_count
from projection_engine import InputError

try:
    _settings = Settings.read(os.environ)
    workers = worker_count(os.environ)
except InputError as error:
    sys.exit(f"massproj: {error}")

wsgi_app = "app:server"
bind = os.environ.get("MASSPROJ_BIND", "127.0.0.1:8000")
# Spare threads keep sliders moving while others work on large files and comparisons.
threads = 6
# The workers share the dataset's memory, and a lost one is back at once.
preload_app = True
timeout = 60
# A share link runs to 16,000 characters, which is beyond any limit that gunicorn can set.
limit_request_line = 0
limit_request_field_size = 32_000  # the same link, as the Referer
control_socket_disable = True
accesslog = "-" if _settings.log_level <= logging.INFO else None
# No query or Referer, which hold visitors' scenarios. `a` escapes any line break in the path.
access_log_format = "%(t)s %(p)s %(h)s %(m)s %(U).200a %(s)s %(M)s ms"


def when_ready(_server: object) -> None:
    """Freeze what is loaded, so that garbage collection skips it and workers keep sharing it."""
    gc.freeze()
