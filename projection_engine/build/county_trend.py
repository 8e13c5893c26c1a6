"""Choose how much of a county's growth gap carries on, by projecting other states' counties."""

from collections.abc import Iterator, Mapping

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build import history
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.history import DECADE
from projection_engine.build.sources.folder import AGES
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.methods.parts.counties import NATIONAL_WEIGHT, part_remaining

TENTHS = tuple(tenth / 10 for tenth in range(11))
_CELLS = (1, 2)

Censuses = Mapping[int, Floats]  # by census year: (county, sex, age)


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the `county_trend` table, chosen on the censuses up to the launch."""
    people = history.other_counties(base.sources).people
    known = {year: cells for year, cells in people.items() if year <= base.launch_year}
    info = TableInfo(
        "Projections of other states' counties (NCHS; US Census Bureau), scored",
        f"{min(known)}-{max(known)}",
        "estimate",
    )
    return [(Grid("county_trend", {"value": np.array([best_carried_on(known)])}), info)]


def best_carried_on(people: Censuses) -> float:
    """Return the share carried on, in tenths, that errs least at the method's default weight."""
    return min(TENTHS, key=lambda part: mean_error(people, part, NATIONAL_WEIGHT))


def mean_error(people: Censuses, carried_on: float, weight: float) -> float:
    """Return the mean absolute percentage error in county totals, over launches and horizons.

    It averages the plain mean, which small counties dominate, and the mean weighted by population.
    """
    scores = []
    for launch in sorted(people)[1:-1]:
        sizes = people[launch].sum(axis=_CELLS)
        for year, cells in project(people, launch, carried_on, weight):
            errors = np.abs(cells.sum(axis=_CELLS) / people[year].sum(axis=_CELLS) - 1)
            scores += [errors.mean(), np.average(errors, weights=sizes)]
    return 100 * float(np.mean(scores))


def project(
    people: Censuses, launch: int, carried_on: float, weight: float
) -> Iterator[tuple[int, Floats]]:
    """Yield each later census year and the counties projected to it, given the nation's total.

    As in the recommended method, each decade starts from the last one's blended population.
    """
    before, cells = people[launch - DECADE], people[launch]
    advance = history.gross_migration_step(before, cells)
    excess = np.log(cells.sum(axis=_CELLS) / before.sum(axis=_CELLS) * before.sum() / cells.sum())
    midpoints = np.arange(AGES.width / 2, DECADE, AGES.width)  # of the method's periods
    for start in range(launch, max(people), DECADE):
        nation = people[start + DECADE].sum()
        part = np.mean([part_remaining(carried_on, start - launch + year) for year in midpoints])
        trend = cells.sum(axis=_CELLS) * nation / people[start].sum() * np.exp(part * excess)
        cohorts = advance(cells)
        cohorts *= nation / people[start].sum() * cells.sum() / cohorts.sum()
        cells = cohorts * ((trend / cohorts.sum(axis=_CELLS)) ** weight)[:, None, None]
        yield start + DECADE, cells
