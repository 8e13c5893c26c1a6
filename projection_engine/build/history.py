"""Make past projections that can be scored: other states' counties, and the state's towns.

The recommended method's weights are chosen on these, and its ranges are measured on them. They
use simple stand-ins for it, since no earlier launch has its sources.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, SEXES, Floats, Grouping
from projection_engine.build.sources.folder import AGES, STATE_FIPS, Sources
from projection_engine.demography.cohorts import excess_growth

DECADE = 10
_BOUNDARY_CHANGE = 3  # a county that triples or falls to a third in a decade was redrawn
# The share of a county's people who live elsewhere ten years on, if about 5% leave each year.
_LEAVING = 0.3
_MOTHERS = (AGES.lower >= 10) & (AGES.lower < 40)


@dataclass(frozen=True, eq=False)
class OtherCounties:
    """The counties of the other states at each census."""

    people: dict[int, Floats]  # by census year: (county, sex, age)
    states: Grouping


def other_counties(sources: Sources) -> OtherCounties:
    """Read the other states' counties, leaving out those whose borders were redrawn."""
    frame = sources.csv("nation/us_counties_age_sex.csv.gz")
    rows = frame[frame["county_fips"] // 1000 != STATE_FIPS]
    years, year = np.unique(rows["year"], return_inverse=True)
    fips, county = np.unique(rows["county_fips"], return_inverse=True)
    # The file leaves out empty cells. Half a person keeps their ratios finite.
    cells = np.full((len(years), len(fips), len(SEXES), len(AGES)), 0.5)
    sex = (rows["sex"] != SEXES[FEMALE]).to_numpy(dtype=np.int64)
    np.add.at(cells, (year, county, sex, rows["age"] // AGES.width), rows["population"])
    growth = np.diff(np.log(cells.sum(axis=(2, 3))), axis=0)
    kept = np.abs(growth).max(axis=0) < np.log(_BOUNDARY_CHANGE)
    states, state_of = np.unique(fips[kept] // 1000, return_inverse=True)
    people = dict(zip(years.tolist(), cells[:, kept], strict=True))
    return OtherCounties(people, Grouping(state_of, len(states)))


def by_cohort_change(before: Floats, launch: Floats, decades: int) -> Floats:
    """Project by Hamilton-Perry, the stand-in for a cohort model that repeats its base decade."""
    people = launch
    for _ in range(decades):
        people = _aged(people) * launch / _aged(before)
    return people


def gross_migration_step(before: Floats, launch: Floats) -> Callable[[Floats], Floats]:
    """Return a ten-year step for all of a nation's counties, fitted to their last decade.

    As in the recommended method, departures are rates on a county's own survivors, and arrivals
    follow the nation's cohort. That alone slows a county's gain or loss: cohort change does not.
    """
    survival = launch.sum(axis=0) / _aged(before).sum(axis=0)
    expected = _aged(before) * survival
    staying = np.minimum(1 - _LEAVING, launch / expected)
    arriving = (launch - expected * staying) / launch.sum(axis=0)

    def advance(people: Floats) -> Floats:
        survivors = _aged(people) * survival
        end: Floats = survivors * staying + arriving * survivors.sum(axis=0)
        return end

    return advance


def _aged(people: Floats) -> Floats:
    """Move everyone on ten years. The two youngest groups hold the women who may bear them."""
    older = np.empty_like(people)
    older[..., 2:] = people[..., :-2]
    older[..., -1] = people[..., -3:].sum(axis=-1)
    older[..., :2] = (people[:, FEMALE] @ _MOTHERS)[:, None, None]
    return older


def by_share_trend(
    before: Floats, launch: Floats, parents: Grouping, totals: Floats, carried_on: float
) -> Floats:
    """Project places within their parents' `totals`, carrying on part of their excess growth."""
    grown = launch * np.exp(carried_on * excess_growth(before, launch, parents))
    return parents.control(grown, totals)


def recency(end_year: int, latest: int) -> float:
    """Return a past decade's weight: half the next one's, since growth has become steadier."""
    return float(0.5 ** ((latest - end_year) / DECADE))
