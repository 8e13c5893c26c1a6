"""Project districts' pupils by cohort survival, from their towns' births and children.

kindergarten = ratio x the births five years before
    a later grade = ratio x the grade below, a year before

"The grade below" is that of the district's towns, wherever they send it, so a regional high school
draws on its towns' own elementary schools.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.tables.schools import GRADES, PK, K
from projection_engine.demography.fitting import shrunk_ratio
from projection_engine.demography.ledger import Ledger
from projection_engine.methods.parts.alignment import observed_steps

KINDERGARTEN_AGE = 5
# With this many pupils, or births, behind it, a ratio is drawn halfway to that of all districts.
_HALF_TRUSTED_PUPILS, _HALF_TRUSTED_BIRTHS = 25, 20
# Each year, ratios close this part of the gap between a district's pupils and its usual share of
# its towns' projected children.
FADE_A_YEAR = 0.1
GRADE_AGES = np.arange(len(GRADES)) + KINDERGARTEN_AGE - K  # of each grade's pupils in the fall


@dataclass(frozen=True, eq=False)
class Catchments:
    """Which district teaches each town's children in each grade."""

    of_town: Ints  # (town, grade): a district's position, or -1
    count: int
    children: Floats  # (town,): shares out a district's pupils among its towns

    def total(self, by_town: Floats) -> Floats:
        """Sum (town, grade), or anything that broadcasts to it, into (district, grade)."""
        values = np.broadcast_to(by_town, self.of_town.shape).ravel()
        sums = np.bincount(self._cells.ravel(), values, (self.count + 1) * len(GRADES))
        return sums.astype(np.float64).reshape(-1, len(GRADES))[1:]

    def grade_below(self, pupils: Floats) -> Floats:
        """Return, for each district and grade, its towns' pupils in the grade below."""
        by_town = pupils[self.of_town, np.arange(len(GRADES))] * self._shares
        return self.total(np.roll(by_town, 1, axis=1))

    @cached_property
    def taught(self) -> NDArray[np.bool_]:
        """Return whether each district teaches each grade, by (district, grade)."""
        return self.total(np.ones(1)) > 0

    @cached_property
    def continuing(self) -> NDArray[np.bool_]:
        """Return whether a grade's pupils come from the district's own grade below."""
        return self.taught & np.roll(self.taught, 1, axis=1) & (np.arange(len(GRADES)) > K)

    @cached_property
    def _cells(self) -> Ints:
        """Return flat (district, grade) positions by (town, grade). Row 0 is for no district."""
        return (self.of_town + 1) * len(GRADES) + np.arange(len(GRADES))

    @cached_property
    def _shares(self) -> Floats:
        """Return each town's share of its district's pupils, by (town, grade)."""
        children = self.children[:, None] + 1.0
        of_district = self.total(children)[self.of_town, np.arange(len(GRADES))]
        return ratio(children, of_district) * (self.of_town >= 0)


def kindergarten_births(five_before: Floats, six_before: Floats) -> Floats:
    """Return a class's births, from two calendar years'. It is five by the start of September."""
    return (2 * five_before + six_before) / 3


def sources_of(
    catchments: Catchments, year_before: Floats, births: Floats, next_births: Floats
) -> Floats:
    """Return what each grade is a ratio of. `births` are those of this fall's kindergarten."""
    sources = catchments.grade_below(year_before)
    sources[:, K], sources[:, PK] = births, next_births
    return sources


def shrunk_ratios(
    catchments: Catchments, pupils: Floats, sources: Floats, prior: Floats | None = None
) -> Floats:
    """Return each grade's ratio, from pupils and their sources summed over a base period.

    A ratio of few pupils is drawn toward `prior`, which by default is that of all districts.
    """
    if prior is not None:
        return shrunk_ratio(pupils, sources, _HALF_TRUSTED_PUPILS, prior) * catchments.taught
    continuing, taught = catchments.continuing, catchments.taught
    # A grade that takes in other districts' pupils is like no other district's.
    usual = np.where(
        continuing,
        ratio((pupils * continuing).sum(axis=0), (sources * continuing).sum(axis=0), 1.0),
        ratio(pupils, sources, 1.0),
    )
    ratios = shrunk_ratio(pupils, sources, _HALF_TRUSTED_PUPILS, usual)
    everywhere = float(pupils[:, K].sum() / max((sources * taught)[:, K].sum(), 1))
    ratios[:, K] = shrunk_ratio(pupils[:, K], sources[:, K], _HALF_TRUSTED_BIRTHS, everywhere)
    ratios[:, PK] = ratio(pupils[:, PK], sources[:, PK])
    return ratios * taught


def project_pupils(
    catchments: Catchments,
    start: Floats,
    ratios: Floats,
    births: Floats,
    children: Floats,
    *,
    overrides: Floats | None = None,
    counts: Mapping[int, Floats] = {},
) -> Floats:
    """Return (fall, district, grade), from `start` through each later row of `children`.

    `children` are the towns' of each district's school ages, by (fall, district). `births` are by
    (fall after the start, district), with one more row for the last fall's PK. `overrides` are
    ratios that hold as given, and `counts`, by falls after the start, are pupils that replace the
    projected ones. Both are NaN where they say nothing.
    """
    # The fade is worked out without the overrides, or it would undo them.
    usual, falls = start, [start]
    share = ratio(start[:, K:].sum(axis=1), children[0])
    for ahead in range(1, len(children)):
        cohorts = births[ahead - 1], births[ahead]
        sources = sources_of(catchments, usual, *cohorts)
        gap = ratio(share * children[ahead], (ratios * sources)[:, K:].sum(axis=1), 1.0)
        faded = ratios * gap[:, None] ** FADE_A_YEAR
        pupils = usual = faded * sources
        if overrides is not None:
            own = np.where(np.isnan(overrides), faded, overrides)
            pupils = own * sources_of(catchments, falls[-1], *cohorts)
        if (counted := counts.get(ahead)) is not None:
            usual, pupils = (np.where(np.isnan(counted), p, counted) for p in (usual, pupils))
            newer = ratio(usual[:, K:].sum(axis=1), children[ahead])
            share = np.where(np.isnan(counted[:, K]), share, newer)
        falls.append(pupils)
    return np.stack(falls)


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
