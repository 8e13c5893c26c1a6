"""Where the dashboard and the bundled data are, in a checkout or an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_IN_WHEEL = _PACKAGE / "_dashboard"

APP_ROOT: Path = _IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent
"""The folder that holds app.py and data/."""

REPORTS: Path = APP_ROOT / "data" / "reports"
"""Figures quoted from the published reports, and our stored checks and scores."""
