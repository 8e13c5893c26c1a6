"""Project fertility, mortality and the pool of people that migrants come from.

A launch from before the CBO's outlook gets plain assumptions that could have been made then.
"""

import numpy as np

from projection_engine.arrays import SEXES, Floats
from projection_engine.build import vital
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.sources import nation
from projection_engine.build.sources.folder import AGES, STATE_FIPS, in_groups
from projection_engine.demography.cohorts import at_risk, merge_oldest

_MORTALITY_FALL_A_YEAR = 0.01


def fertility_trend(base: BaseDecade) -> Floats:
    """Return the factors on fertility, by (period, age)."""
    if _has_outlook(base):
        return vital.fertility_trend(base.sources, base.launch, base.years[1:])
    return np.ones((len(base.years) - 1, len(AGES)))


def mortality_trend(base: BaseDecade) -> Floats:
    """Return the factors on mortality, by (period, sex, age)."""
    if _has_outlook(base):
        return vital.mortality_trend(base.sources, base.years[1:])
    factors = (1 - _MORTALITY_FALL_A_YEAR) ** (np.array(base.years[1:]) - base.launch_year)
    return factors[:, None, None] * np.ones((len(SEXES), len(AGES)))


def migrant_pool(base: BaseDecade) -> Floats:
    """Return the other states' people by (year, sex, age), from five years before the launch."""
    sources = base.sources
    earlier = nation.other_states_ages(sources, STATE_FIPS, base.launch_year - AGES.width)
    if not _has_outlook(base):
        latest = nation.other_states_ages(sources, STATE_FIPS, base.launch_year)
        return by_cohort_change(earlier, latest, len(base.years) - 1)
    counted = nation.census_ages_2020(sources, nation.NATION_FIPS)
    counted -= nation.census_ages_2020(sources, STATE_FIPS)
    projected = in_groups(nation.cbo_population(sources, base.years))
    return np.concatenate([earlier[None], counted * projected / projected[0]])


def nation_totals(base: BaseDecade) -> Floats:
    """Return the other states' total ten years before the launch, and from the launch on."""
    earlier = nation.other_states_ages(base.sources, STATE_FIPS, base.launch_year - 10)
    return np.array([earlier.sum(), *migrant_pool(base)[1:].sum(axis=(1, 2))])


def by_cohort_change(earlier: Floats, latest: Floats, steps: int) -> Floats:
    """Extend two populations a step apart, by repeating their cohort and child-adult ratios."""

    def sources_of(cells: Floats) -> Floats:
        parents = cells[..., (AGES.lower >= 15) & (AGES.lower < 40)].sum(axis=-1)
        return merge_oldest(at_risk(cells, parents))

    cells = [earlier, latest]
    for _ in range(steps):
        cells.append(sources_of(cells[-1]) * latest / sources_of(earlier))
    return np.stack(cells)


def _has_outlook(base: BaseDecade) -> bool:
    return base.sources.has("nation/cbo_population.csv.gz")
