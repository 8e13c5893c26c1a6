"""The pages, in the order of the navigation. To add one, write its two files and list it here."""

from callbacks import explore as explore_callbacks
from callbacks import explore_sheets
from callbacks.page import Page
from layouts import about, explore

PAGES = (
    Page("", "Explore", explore.layout, explore_callbacks.paint, explore_sheets.SHEETS),
    Page("about", "About", about.layout),
)
