"""Components for a method that gives only a population."""

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import (
    at_risk,
    by_sex,
    mean_women,
    merge_oldest,
    sex_shares,
)
from projection_engine.demography.ledger import Draft
from projection_engine.methods.parts.migration import town_international
from projection_engine.methods.parts.vital import town_fertility, town_survival


def explained(dataset: Dataset, start: Floats, end: Floats, end_year: int) -> Draft:
    """Book the dataset's births, deaths and moves abroad; the rest is domestic migration."""
    births_by_mother = town_fertility(dataset, end_year) * mean_women(start, end)
    births = by_sex(births_by_mother, sex_shares(dataset.assumptions.boys_per_girl))
    exposed = at_risk(start, births)
    deaths = exposed * (1 - town_survival(dataset, end_year))
    immigration, emigration = town_international(dataset, merge_oldest(exposed - deaths), end)
    return Draft(start, births_by_mother, births, deaths, immigration, emigration, end)
