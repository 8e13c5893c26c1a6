"""A place's people from its first census to the last projected year, and what each figure is."""

from collections.abc import Iterable

import pandas as pd

from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.dataset.consistency import own_launch
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.results.measures import census_counts
from projection_engine.results.result import Result

COUNT, ESTIMATE, MODELLED, PROJECTION = "count", "estimate", "modelled", "projection"


def kind_of_total(dataset: Dataset, place: Place, year: int, ages: AgeBand = EVERYONE) -> str:
    """An observed period fixes only counties' totals at its end, so any part is modelled."""
    if year <= dataset.launch_year:
        return COUNT if _is_counted(dataset, place, year, ages) else ESTIMATE
    if year > dataset.first_change_year:
        return PROJECTION
    if ages != EVERYONE or year not in dataset.years:
        return MODELLED
    return ESTIMATE if dataset.places.is_whole_counties(place) else MODELLED


def ages_are_counts(dataset: Dataset) -> bool:
    return dataset.tables["population"].kind == COUNT and not own_launch(dataset).any()


def _is_counted(dataset: Dataset, place: Place, year: int, ages: AgeBand) -> bool:
    if year == dataset.launch_year and own_launch(dataset)[place.towns].any():
        return False
    if ages != EVERYONE:
        return ages_are_counts(dataset) and not ages.splits_a_group(dataset.ages)
    census = dataset.tables.get("census_totals")
    return census is None or census.kind == COUNT


def history(
    result: Result, place: Place, ages: AgeBand = EVERYONE, also: Iterable[int] = ()
) -> pd.DataFrame:
    """Columns: year, kind, population. `also` adds years between the projected ones.

    An age band starts at the launch, since earlier censuses are held only as totals.
    """
    dataset = result.dataset
    years = {*dataset.years, *(y for y in also if dataset.years[0] < y < dataset.years[-1])}
    totals = census_counts(dataset, place) if ages == EVERYONE else {}
    totals |= {year: result.count(place, year, ages) for year in years}
    rows = [(y, kind_of_total(dataset, place, y, ages), totals[y]) for y in sorted(totals)]
    return pd.DataFrame(rows, columns=["year", "kind", "population"])
