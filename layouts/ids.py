"""Ids that all pages share. A page names its own in its layout file."""

from typing import Any

ADDRESS = "address"
PAGE = "page"
PAGE_PATH = "page-path"
PAINTING = "painting"
NOTICE = "notice"
ACTION = "action"
LAST_SHOWN = "last-shown"
COPY_LINK = "copy-link"
BANNER = "upload-banner"
FOOTER = "footer"

# The kinds of control; callbacks/editing/controls.py says what each does to the view.
PARAMETER = "parameter"
LEVER = "lever"
OPTION = "option"
METHOD = "method"
HOUSING_MAP = "housing-map"


def control(kind: Any, name: Any) -> dict[str, Any]:
    """A component whose `value` shows a part of the view, and edits it."""
    return {"control": kind, "name": name}


def form_field(name: Any) -> dict[str, Any]:
    """A component whose `value` waits until an action reads it."""
    return {"field": name}


def place_picker(name: Any) -> dict[str, Any]:
    """A map on which a click chooses the place."""
    return {"picker": name}


def nav_link(path: str) -> str:
    return f"nav-{path}"
