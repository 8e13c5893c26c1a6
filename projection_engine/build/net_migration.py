"""Estimate net migration between the censuses, and the pool that migrants come from."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build.sources import census, nation
from projection_engine.build.sources.folder import AGES, STATE_FIPS, Sources, in_groups
from projection_engine.demography.cohorts import at_risk, merge_oldest, sex_shares
from projection_engine.demography.life_table import survival_ratios

MID_DECADE = 2015


def base_migration(
    sources: Sources, launch: Floats, death_rates: Floats, boys_per_girl: float
) -> dict[str, Floats]:
    """The residual: those present less those who would have survived, in each half of 2010-20."""
    first = sources.counties.sum(census.town_ages_2010(sources))
    last = sources.counties.sum(launch)
    middle = _mid_decade(sources, last)
    dying = 1 - survival_ratios(death_rates, AGES.width)

    survivors = []
    for start, year in ((first, MID_DECADE - AGES.width), (middle, MID_DECADE)):
        births = _april_to_april(sources, "BIRTHS", year)[:, None] * sex_shares(boys_per_girl)
        exposed = at_risk(start, births)
        deaths = exposed * dying
        deaths *= (_april_to_april(sources, "DEATHS", year) / deaths.sum(axis=(1, 2)))[
            :, None, None
        ]
        survivors.append(merge_oldest(exposed - deaths))
    mean_survivors = np.mean(survivors, axis=0)
    return {"survivors": mean_survivors, "net": (middle + last) / 2 - mean_survivors}


def migrant_pool(sources: Sources, launch_year: int, years: Sequence[int]) -> Floats:
    """The other states in mid-decade, and at the census carried on by the CBO's growth by age."""
    counted = nation.census_ages_2020(sources, nation.NATION_FIPS)
    counted -= nation.census_ages_2020(sources, STATE_FIPS)
    projected = in_groups(nation.cbo_population(sources, [launch_year, *years]))
    earlier = nation.other_states_ages(sources, STATE_FIPS, MID_DECADE)
    return np.concatenate([earlier[None], counted * projected / projected[0]])


def _mid_decade(sources: Sources, counted: Floats) -> Floats:
    """The 2015 estimates, with half of the error that the 2020 count showed in them.

    Some of that error stays with an age (students), and some travels with a cohort.
    """
    by_age = counted / census.county_ages(sources, MID_DECADE + AGES.width)
    by_cohort = np.concatenate([by_age[..., 1:], by_age[..., -1:]], axis=-1)
    return census.county_ages(sources, MID_DECADE) * (by_age * by_cohort) ** 0.25


def _april_to_april(sources: Sources, term: str, start: int) -> Floats:
    """Five years of events. The Bureau's years end in June, and its first is only a quarter."""
    yearly = census.components(sources, "2010_2020", term, range(start, start + AGES.width + 1))
    weights = np.array([1.0 if start == 2010 else 0.25, 1, 1, 1, 1, 0.75])
    return weights @ yearly
