"""A place's total from its first census to the last projected year, and what each figure is."""

import numpy as np
import pandas as pd

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.results.measures import census_counts
from projection_engine.results.result import Result

COUNT, ESTIMATE, MODELLED, PROJECTION = "count", "estimate", "modelled", "projection"


def kind_of_total(dataset: Dataset, place: Place, year: int) -> str:
    """An observed period fixes only counties, so any part of one is modelled."""
    if year <= dataset.launch_year:
        return COUNT
    if year > dataset.first_change_year:
        return PROJECTION
    county_of = dataset.places.counties.parent_of
    whole_counties = np.isin(county_of, county_of[place.towns]).sum() == len(place.towns)
    return ESTIMATE if whole_counties else MODELLED


def history(result: Result, place: Place) -> pd.DataFrame:
    """Columns: year, kind, population."""
    dataset = result.dataset
    projected = result.people.totals[:, place.towns].sum(axis=1).tolist()
    totals = census_counts(dataset, place) | dict(zip(dataset.years, projected, strict=True))
    rows = [(year, kind_of_total(dataset, place, year), totals[year]) for year in sorted(totals)]
    return pd.DataFrame(rows, columns=["year", "kind", "population"])
