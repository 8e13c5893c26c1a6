"""Ids that all pages share. A page names its own in its layout file."""

from typing import Any

URL = "url"
PAGE = "page"
NOTICE = "notice"
BANNER = "upload-banner"
FOOTER = "footer"
NAVIGATION = "navigation"

# Stores.
QUERY = "query"  # the query string of the view on screen, which every page draws from
LAST_QUERY = "last-query"  # the same, kept for the tab's life
ABOUT_VIEW = "about-view"  # its title and year, and the line that says what made its figures
LAST_PAGE = "last-page"  # the path of the page that Copy link leads to
UNDO_HISTORY = "undo-history"
UPLOADS = "uploads"  # the visitor's files, as layouts/stored_uploads.py writes them
AREAS = "own-areas"  # those that the browser keeps, as layouts/stored_areas.py writes them

# The kinds of control; callbacks/editing/controls.py says what each does to the view.
PARAMETER = "parameter"
USUAL_AGES = "usual-ages"
LEVER = "lever"
PRESETS = "presets"
OPTION = "option"
METHOD = "method"
HOUSING_MAP = "housing-map"
HOUSING_SPAN = "housing-span"
HOUSING_YEAR = "housing-year"
SCHOOLS = "schools"
WORK_MAP = "work-map"
RACE = "race"
RANKING = "ranking"
SCORED_METHOD = "scored-method"

PatternId = dict[str, Any]


def control(kind: Any, name: Any) -> PatternId:
    """Return the id of a component whose `value` shows a part of the view, and edits it."""
    return {"control": kind, "name": name}


def place_picker(name: Any) -> PatternId:
    """Return the id of a map on which a click chooses the place."""
    return {"picker": name}


def page_link(path: Any, name: Any) -> PatternId:
    """Return the id of a link to another page that keeps the view. `name` makes it unique."""
    return {"page": path, "link": name}


def download(file: Any) -> PatternId:
    """Return the id of a button that downloads a file, by its path under the download routes."""
    return {"download": file}


def show_table(card: Any) -> PatternId:
    """Return the id of a button that shows the numbers behind a card's chart."""
    return {"table": card}


def picture(file_type: Any, card: Any) -> PatternId:
    """Return the id of a button that saves a card's chart as `png` or `svg`."""
    return {"picture": file_type, "card": card}
