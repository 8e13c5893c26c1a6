"""Tell which figures are census counts, and name the kinds of figure that are not."""

from projection_engine.dataset.ages import ADULT_AGE, AgeBand
from projection_engine.dataset.consistency import own_launch
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place

COUNT = "count"
_CHILDREN_AND_ADULTS = (AgeBand(0, ADULT_AGE - 1), AgeBand(ADULT_AGE))

ESTIMATE, MODELED, PROJECTION = "estimate", "modelled", "projection"


def ages_are_counts(dataset: Dataset) -> bool:
    """Return whether every town's launch population by age is a census count."""
    return dataset.tables["population"].kind == COUNT and not own_launch(dataset).any()


def is_counted_band(dataset: Dataset, place: Place, ages: AgeBand) -> bool:
    """Return whether a place's launch population in an age band is a census count.

    Where ages are estimates, the totals of children and of adults may still have been counted.
    """
    if ages_are_counts(dataset) and not ages.splits_a_group(dataset.ages):
        return True
    table = dataset.tables.get("children")
    if ages not in _CHILDREN_AND_ADULTS or table is None or table.kind != COUNT:
        return False
    # Children are matched to their count by splitting the age group that holds 18. With imported
    # ages, no split of that group may give the count.
    by_age, at = dataset.launch[place.towns].sum(axis=1), dataset.ages.group_of(ADULT_AGE)
    minors = dataset.grid("children")["population"][place.towns] - by_age[:, :at].sum(axis=1)
    fits = (minors >= 0) & (minors <= by_age[:, at])
    return bool(fits.all() and not own_launch(dataset)[place.towns].any())
