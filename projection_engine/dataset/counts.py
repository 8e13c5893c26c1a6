"""Which of a dataset's figures by age are census counts."""

from projection_engine.dataset.ages import ADULT_AGE, AgeBand
from projection_engine.dataset.consistency import own_launch
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place

COUNT = "count"
_CHILDREN_AND_ADULTS = (AgeBand(0, ADULT_AGE - 1), AgeBand(ADULT_AGE))

ESTIMATE, MODELED, PROJECTION = "estimate", "modelled", "projection"


def ages_are_counts(dataset: Dataset) -> bool:
    return dataset.tables["population"].kind == COUNT and not own_launch(dataset).any()


def is_counted_band(dataset: Dataset, place: Place, ages: AgeBand) -> bool:
    """At the launch. Where ages are estimates, children and adults may still have been counted."""
    if ages_are_counts(dataset) and not ages.splits_a_group(dataset.ages):
        return True
    table = dataset.tables.get("children")
    if ages not in _CHILDREN_AND_ADULTS or table is None or table.kind != COUNT:
        return False
    # The count is met by splitting one age group, which imported ages may leave no room for.
    by_age, at = dataset.launch[place.towns].sum(axis=1), dataset.ages.group_of(ADULT_AGE)
    minors = dataset.grid("children")["population"][place.towns] - by_age[:, :at].sum(axis=1)
    fits = (minors >= 0) & (minors <= by_age[:, at])
    return bool(fits.all() and not own_launch(dataset)[place.towns].any())
