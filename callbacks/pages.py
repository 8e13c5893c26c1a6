"""The pages, in the order of the navigation. To add one, write its two files and list it here."""

from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec

from callbacks import explore as explore_callbacks
from callbacks import explore_sheets
from callbacks import methods as methods_callbacks
from callbacks import profile as profile_callbacks
from callbacks.page import Page
from layouts import about, explore, methods, profile, search


def _found(*names: str) -> list[Page]:
    return [import_module(f"callbacks.{n}").PAGE for n in names if find_spec(f"callbacks.{n}")]


def _with_own_areas_in_search(page: Page) -> Page:
    return replace(page, paint=lambda run: [search.paint(run.view), *page.paint(run)])


_LISTED = (
    Page(
        "",
        "Explore",
        explore.layout,
        explore_callbacks.paint,
        explore_sheets.SHEETS,
        getattr(explore_callbacks, "ACTIONS", {}),
    ),
    Page("profile", "Profile", profile.layout, profile_callbacks.paint, profile_callbacks.SHEETS),
    *_found("scenario", "compare", "places", "areas"),
    Page("methods", "Methods", methods.layout, methods_callbacks.paint, methods_callbacks.SHEETS),
    *_found("share", "printable"),
    Page("about", "About", about.layout),
)
PAGES = tuple(map(_with_own_areas_in_search, _LISTED))
