"""What a projection of the towns says about each district's births and children."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.tables.schools import GRADES, K
from projection_engine.demography.ledger import Ledger
from projection_engine.methods.parts.alignment import observed_steps
from projection_engine.schools.cohort_survival import KINDERGARTEN_AGE, Catchments

GRADE_AGES = np.arange(len(GRADES)) + KINDERGARTEN_AGE - K  # of each grade's pupils in the fall


def births_a_year(dataset: Dataset, ledger: Ledger, years: Sequence[int]) -> Floats:
    """Return the births by (calendar year, town), at the pace of the period that holds each."""
    lengths = np.full(len(ledger.periods), float(dataset.step))
    if dataset.first_change_year > dataset.launch_year:
        lengths[0] *= observed_steps(dataset)
    by_period = ledger.stack("births").sum(axis=-1) / lengths[:, None]
    periods = (np.array(years) - dataset.launch_year) // dataset.step
    return by_period[np.clip(periods, 0, len(lengths) - 1)]


def of_kindergartens(catchments: Catchments, by_town: Floats) -> Floats:
    """Sum (year, town) into (year, district), over the towns whose kindergarten a district has."""
    members = np.equal.outer(catchments.of_town[:, K], np.arange(catchments.count))
    return by_town @ members.astype(np.float64)


def share_at_each_age(dataset: Dataset) -> Floats:
    """Return the share of an age group at each grade's age, by (town, grade)."""
    ages, shares = dataset.ages, np.full((len(dataset.launch), len(GRADES)), 1 / dataset.step)
    at = ages.group_of(ADULT_AGE)
    if "children" in dataset.grids and ages.lower[at] < ADULT_AGE:
        # In a college town, few of those aged 15 to 19 are of school age.
        by_age = dataset.launch.sum(axis=1)
        minors = dataset.grid("children")["population"] - by_age[:, :at].sum(axis=1)
        each = np.clip(ratio(minors, by_age[:, at]), 0, 1) / (ADULT_AGE - ages.lower[at])
        shares[:, ages.lower[at] <= GRADE_AGES] = np.minimum(each, 1 / dataset.step)[:, None]
    return shares


def of_school_age(
    dataset: Dataset, ledger: Ledger, catchments: Catchments, falls: Sequence[int]
) -> Floats:
    """Return the children of the ages of each district's grades K to 12, by (fall, district)."""
    by_age = ledger.population.sum(axis=2)[..., GRADE_AGES // dataset.step]
    by_age *= share_at_each_age(dataset)
    by_year = np.stack([catchments.total(year)[:, K:].sum(axis=1) for year in by_age])
    return np.stack([dataset.year_weights(fall) for fall in falls]) @ by_year
