"""The pages, in the order of the navigation. To add one, write its two files and list it here."""

from callbacks.page import Page
from callbacks.pages import (
    accuracy,
    areas,
    compare,
    data,
    explore,
    housing,
    methods,
    places,
    printable,
    profile,
    race,
    scenario,
    share,
)
from layouts.pages import about

PAGES = (
    explore.PAGE,
    profile.PAGE,
    housing.PAGE,
    race.PAGE,
    scenario.PAGE,
    compare.PAGE,
    places.PAGE,
    areas.PAGE,
    methods.PAGE,
    accuracy.PAGE,
    data.PAGE,
    share.PAGE,
    printable.PAGE,
    Page("about", "About", about.layout, lambda run: about.paint(run.view)),
)
