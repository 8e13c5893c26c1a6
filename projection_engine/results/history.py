"""A place's people from its first census to the last projected year, and what each figure is."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.consistency import own_launch
from projection_engine.dataset.counts import COUNT, ESTIMATE, MODELED, PROJECTION, is_counted_band
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.results.result import Result
from projection_engine.scenarios.change import OLDEST_AGE
from projection_engine.scenarios.scenario import Scenario

ADJUSTED = "adjusted"  # a past year, with a user's own figures in it


def kind_of_total(
    dataset: Dataset,
    place: Place,
    year: int,
    ages: AgeBand = EVERYONE,
    scenarios: Iterable[Scenario] = (),
) -> str:
    """Return what a figure is. An observed period fixes only the totals at its end."""
    if year <= dataset.launch_year:
        return COUNT if _is_counted(dataset, place, year, ages) else ESTIMATE
    if year > dataset.first_change_year:
        return PROJECTION
    if any(_has_events(scenario, dataset, place, year, ages) for scenario in scenarios):
        return ADJUSTED
    if ages != EVERYONE or year not in dataset.years:
        return MODELED
    if dataset.places.is_whole_counties(place):
        return ESTIMATE
    return _kind_within_counties(dataset, place) if "town_observed" in dataset.grids else MODELED


def _kind_within_counties(dataset: Dataset, place: Place) -> str:
    """Return what an observed total is, allowing for control totals that a user imported for it."""
    counties = dataset.places.counties
    inside, given, controlled = np.zeros((3, len(dataset.launch)), dtype=bool)
    inside[place.towns] = True
    for control in dataset.controls:
        if control.year == dataset.first_change_year:
            controlled[control.place.towns] = True
            given[control.place.towns] |= inside[control.place.towns].all()
    if given[inside].all():
        return ADJUSTED
    # A county keeps its total, so its other towns make room for a control total.
    moved, within, beyond = (
        counties.sum(towns * 1.0) > 0 for towns in (controlled, inside, ~inside)
    )
    return MODELED if (moved & within & beyond).any() else ESTIMATE


def _has_events(
    scenario: Scenario, dataset: Dataset, place: Place, year: int, ages: AgeBand
) -> bool:
    """Return whether a scenario adds or removes known residents in a place, year and band."""
    places = dataset.places.with_areas(scenario.areas)
    return any(
        places.resolve(named).overlaps(place)
        for change in scenario.changes
        if change.changes_residents
        and (change.start or dataset.first_change_year) <= year <= (change.end or year)
        and _overlap(ages, *(change.ages or (0, OLDEST_AGE)))
        for named in change.places
    )


def _overlap(ages: AgeBand, low: int, high: int) -> bool:
    return ages.low <= high and (ages.high is None or low <= ages.high)


def _is_counted(dataset: Dataset, place: Place, year: int, ages: AgeBand) -> bool:
    """Return whether a figure at or before the launch is a census count."""
    if year == dataset.launch_year and own_launch(dataset)[place.towns].any():
        return False
    if ages != EVERYONE:
        return is_counted_band(dataset, place, ages)
    census = dataset.tables.get("census_totals")
    return census is None or census.kind == COUNT


def history(
    result: Result, place: Place, ages: AgeBand = EVERYONE, also: Iterable[int] = ()
) -> pd.DataFrame:
    """Return a place's year, kind and population. `also` adds years between projected ones.

    An age band starts at the launch, since earlier censuses are held only as totals.
    """
    dataset = result.dataset
    years = {*dataset.years, *(y for y in also if dataset.years[0] < y < dataset.years[-1])}
    totals = census_counts(dataset, place) if ages == EVERYONE else {}
    totals |= {year: result.count(place, year, ages) for year in years}
    rows = [
        (y, kind_of_total(dataset, place, y, ages, [result.scenario]), totals[y])
        for y in sorted(totals)
    ]
    return pd.DataFrame(rows, columns=["year", "kind", "population"])


def census_counts(dataset: Dataset, place: Place) -> dict[int, int]:
    """Return a place's total at each census, by year."""
    census = dataset.grid("census_totals")
    counts = census["population"][:, place.towns].sum(axis=1)
    return {year: int(count) for year, count in zip(census.years, counts, strict=True)}
