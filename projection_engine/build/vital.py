"""Estimate county fertility and mortality, and their trends."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.build.launch import on_census_basis
from projection_engine.build.sources import nation, towns, wonder
from projection_engine.build.sources.folder import AGES, Sources, in_groups
from projection_engine.demography.fitting import shrunk_ratio

# A county's ratio to the state gets half weight at this many expected events.
_HALF_WEIGHT_BIRTHS, _HALF_WEIGHT_DEATHS = 25, 100
_DEATH_BANDS = (0, 45, 65, 85)
_MAX_SUPPRESSED = 9

_BIRTH_YEARS, _LATEST_BIRTHS = range(2020, 2025), range(2024, 2025)
_DEATH_YEARS, _LATEST_DEATHS = range(2019, 2024), range(2023, 2024)
_CBO_FERTILITY_FROM = 2025


def fertility(sources: Sources, launch: Floats) -> Floats:
    """Return births a year per woman in 2020-24, by (county, age)."""
    women = on_census_basis(sources, launch, _BIRTH_YEARS)[:, FEMALE]
    state = wonder.state_births(sources, "2020_2024") / women.sum(axis=0)
    rates = np.empty_like(women)
    recorded = sources.counties.sum(towns.births_from_april(sources, _BIRTH_YEARS[0], AGES.width))
    for births, members in zip(*wonder.county_births(sources), strict=True):
        expected = state * women[members].sum(axis=0)
        rates[members] = state * shrunk_ratio(births, expected, _HALF_WEIGHT_BIRTHS)
        # The smallest counties come pooled, and their towns' records tell them apart.
        implied = (rates[members] * women[members]).sum(axis=1)
        rates[members] *= (recorded[members] / recorded[members].sum() * implied.sum() / implied)[
            :, None
        ]
    return rates


def fertility_trend(sources: Sources, launch: Floats, end_years: Sequence[int]) -> Floats:
    """Return factors that take fertility to the state's 2024 rates, then along the CBO's path."""

    def state_rates(label: str, years: range) -> Floats:
        women = on_census_basis(sources, launch, years)[:, FEMALE].sum(axis=0)
        return wonder.state_births(sources, label) / women

    latest = ratio(state_rates("2024", _LATEST_BIRTHS), state_rates("2020_2024", _BIRTH_YEARS), 1.0)

    def national(years: Sequence[int]) -> Floats:
        ages = range(wonder.MOTHERS_AGES[0], wonder.MOTHERS_AGES[-1] + AGES.width)
        single = np.zeros(AGES.open_age + 1)
        single[ages] = nation.cbo_birth_rates(sources, years, ages).mean(axis=0)
        return in_groups(single)

    start = national([_CBO_FERTILITY_FROM])
    return np.stack(
        [
            latest * ratio(national(_years_to(end)), start, 1.0)
            if end > _CBO_FERTILITY_FROM
            else np.ones(len(AGES))
            for end in end_years
        ]
    )


def mortality(sources: Sources, launch: Floats) -> Floats:
    """Return the state's 2023 (post-pandemic) death rates, times each county's 2019-23 ratio."""
    latest = on_census_basis(sources, launch, _LATEST_DEATHS).sum(axis=0)
    state = wonder.state_deaths_2023(sources) / latest

    people, deaths = on_census_basis(sources, launch, _DEATH_YEARS), wonder.county_deaths(sources)
    deaths = np.where(np.isnan(deaths), np.minimum(state * people, _MAX_SUPPRESSED), deaths)
    deaths[..., 0] = 0  # the county files leave out infants, who are most of this group's deaths
    expected = people * deaths.sum(axis=0) / people.sum(axis=0)

    starts = np.searchsorted(AGES.lower, _DEATH_BANDS)
    deaths, expected = (np.add.reduceat(events, starts, axis=-1) for events in (deaths, expected))
    band_of = np.searchsorted(_DEATH_BANDS, AGES.lower, side="right") - 1
    return state * shrunk_ratio(deaths, expected, _HALF_WEIGHT_DEATHS)[..., band_of]


def mortality_trend(sources: Sources, end_years: Sequence[int]) -> Floats:
    """Return the CBO's national death rates over its 2023 ones, on fixed ages within each group.

    An observed period keeps the 2023 rates, so that its alignment shows the pandemic's excess.
    """
    people = nation.cbo_population(sources, _LATEST_DEATHS)[0]

    def deaths(years: Sequence[int]) -> Floats:
        return in_groups(nation.cbo_death_rates(sources, years).mean(axis=0) * people)

    start = deaths(_LATEST_DEATHS)
    periods = [_years_to(end) for end in end_years]
    return np.stack(
        [(deaths(years) if years[0] > _LATEST_DEATHS[0] else start) / start for years in periods]
    )


def _years_to(end_year: int) -> range:
    return range(end_year - AGES.width, end_year + 1)
