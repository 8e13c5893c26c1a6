"""Find the programs that some tests start."""

import os
import shutil

import pytest


def program(name):
    """Return a program's path. Without it a test skips, except in CI."""
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"This test needs `{name}` on the PATH.")
    return path
