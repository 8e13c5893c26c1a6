"""Every page. To add one, write its two files, list it here, and add it to layouts.shell.TABS."""

from callbacks.pages import (
    about,
    accuracy,
    areas,
    compare,
    data,
    housing,
    methods,
    places,
    population,
    printable,
    profile,
    race,
    scenario,
    schools,
    share,
    work,
)

PAGES = (
    population.PAGE,
    profile.PAGE,
    race.PAGE,
    housing.PAGE,
    schools.PAGE,
    work.PAGE,
    scenario.PAGE,
    compare.PAGE,
    places.PAGE,
    areas.PAGE,
    about.PAGE,
    methods.PAGE,
    accuracy.PAGE,
    data.PAGE,
    share.PAGE,
    printable.PAGE,
)
