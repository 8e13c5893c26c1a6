"""UMDI's estimate of town ages at a census that has so far counted only children and adults."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio
from projection_engine.dataset.ages import AgeGroups
from projection_engine.methods.parts.cohort_change import CENSUS_INTERVAL, Interval

_CELLS = (1, 2)
_MOTHERS = ((20, 44), (30, 49))  # of children under 5, and of those from 5 to 9
# Pairs: a cohort of fewer people than the first has a ratio of at most the second.
Caps = Sequence[tuple[float, float]]
REPORT_CAPS: Caps = ((25, 1.0), (100, 2.0))


def capped_ratios(
    earlier: Floats, later: Floats, interval: Interval, caps: Caps = REPORT_CAPS
) -> Floats:
    """A cohort's size is taken at the earlier census. An empty one ages forward unchanged."""
    bases = interval.bases(earlier, later)
    ratios = ratio(later, bases, 1.0)
    for fewer_than, cap in caps:
        ratios = np.where(bases < fewer_than, np.minimum(ratios, cap), ratios)
    children = np.s_[..., : interval.steps]
    ratios[children] = ratio(later, bases, ratio(later.sum(axis=0), bases.sum(axis=0)))[children]
    return ratios


def estimate_ages(
    earlier: Floats,
    later: Floats,
    ages: AgeGroups,
    counties: Grouping,
    county_cells: Floats,
    years_on: int,
    caps: Caps = REPORT_CAPS,
) -> Floats:
    """Town cells `years_on` from the later of two censuses, controlled to the counties' then."""
    born = ages.lower[: Interval.of(ages).steps]
    decade = Interval.with_mothers(ages, [_MOTHERS[int(age >= 5)] for age in born])
    projected = decade.project(later, capped_ratios(earlier, later, decade, caps))
    return counties.control(later + (projected - later) * years_on / CENSUS_INTERVAL, county_cells)


def control_to_counts(cells: Floats, under_age: Floats, children: Floats, adults: Floats) -> Floats:
    """Scale each town to its counts. `under_age` is the part of each cell that is children.

    Take it from the last census: in a college town few of those aged 15 to 19 are under 18.
    """

    def scaled(part: Floats, counted: Floats) -> Floats:
        people = cells * part
        # A town with nobody estimated, but somebody counted, takes the state's pattern.
        of_state = ratio(people.sum(axis=0), people.sum())
        pattern = ratio(people, people.sum(axis=_CELLS, keepdims=True), of_state)
        return pattern * counted[:, None, None]

    return scaled(under_age, children) + scaled(1 - under_age, adults)
