"""The pages, in the order of the navigation. To add one, write its two files and list it here."""

from callbacks import explore as explore_callbacks
from callbacks import explore_sheets
from callbacks import methods as methods_callbacks
from callbacks import profile as profile_callbacks
from callbacks.page import Page
from layouts import about, explore, methods, profile

PAGES = (
    Page("", "Explore", explore.layout, explore_callbacks.paint, explore_sheets.SHEETS),
    Page("profile", "Profile", profile.layout, profile_callbacks.paint, profile_callbacks.SHEETS),
    Page("methods", "Methods", methods.layout, methods_callbacks.paint, methods_callbacks.SHEETS),
    Page("about", "About", about.layout),
)
