"""Net migration as the residual between populations a step apart."""

import numpy as np

from projection_engine.arrays import FEMALE, Floats
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.town_factors import fertility_factors
from projection_engine.demography.cohorts import at_risk, merge_oldest


def town_events(base: BaseDecade, half: int, start: Floats) -> tuple[Floats, Floats]:
    """The towns' cohorts at the start of half a decade, and their shares of recorded deaths."""
    counties = base.sources.counties
    rates = (
        counties.spread(base.fertility) * fertility_factors(base.sources, base.fertility)[:, None]
    )
    mothers = (start[:, FEMALE] * rates).sum(axis=-1, keepdims=True)
    exposed = at_risk(start, counties.shares(mothers) * counties.spread(base.births[half]))
    return merge_oldest(exposed), merge_oldest(counties.control(exposed, base.deaths[half]))


def town_residual(base: BaseDecade, cells: Floats) -> tuple[Floats, Floats]:
    """Cohorts and net migrants by (half, town, sex, cohort), from three populations."""
    cohorts, deaths = np.stack([town_events(base, half, cells[half]) for half in (0, 1)], axis=1)
    return cohorts, cells[1:] - (cohorts - deaths)


def net_rate(net: Floats, cohorts: Floats) -> Floats:
    """Net migrants per person at the start; a cohort counts as one person at least."""
    return np.maximum(net / np.maximum(cohorts, 1), -1)


def averaged(cohorts: Floats, net: Floats) -> dict[str, Floats]:
    """A town table: the halves' migrants are averaged, and then made a rate."""
    return {"net": net.mean(axis=0), "rate": net_rate(net.mean(axis=0), cohorts.mean(axis=0))}


def interpolated(base: BaseDecade) -> Floats:
    """The towns at both censuses, and halfway between by age and sex."""
    return np.stack([base.earlier, (base.earlier + base.launch) / 2, base.launch])
