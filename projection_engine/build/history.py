"""Past projections that can be scored: other states' counties, and the state's towns.

The recommended method's weights are chosen on these, and its ranges are measured on them. They
use simple stand-ins for it, since no earlier launch has its sources.
"""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, SEXES, Floats, Grouping
from projection_engine.build.sources.folder import AGES, STATE_FIPS, Sources
from projection_engine.demography.trends import excess_growth

DECADE = 10
_BOUNDARY_CHANGE = 3  # a county that triples or falls to a third in a decade was redrawn
_MOTHERS = (AGES.lower >= 10) & (AGES.lower < 40)


@dataclass(frozen=True, eq=False)
class OtherCounties:
    people: dict[int, Floats]  # by census year: (county, sex, age)
    states: Grouping


def other_counties(sources: Sources) -> OtherCounties:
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
    """Hamilton-Perry: the stand-in for a cohort model that repeats its base decade."""

    def aged(people: Floats) -> Floats:
        older = np.empty_like(people)
        older[..., 2:] = people[..., :-2]
        older[..., -1] = people[..., -3:].sum(axis=-1)
        older[..., :2] = (people[:, FEMALE] @ _MOTHERS)[:, None, None]
        return older

    people = launch
    for _ in range(decades):
        people = aged(people) * launch / aged(before)
    return people


def by_share_trend(
    before: Floats, launch: Floats, parents: Grouping, totals: Floats, carried_on: float
) -> Floats:
    """Totals that keep a part of their growth above their parents', whose own totals are given."""
    grown = launch * np.exp(carried_on * excess_growth(before, launch, parents))
    return parents.control(grown, totals)


def recency(end_year: int, latest: int) -> float:
    """A decade counts half as much as the next: growth has become steadier over time."""
    return float(0.5 ** ((latest - end_year) / DECADE))
