"""Estimate households per person: the state's pattern, fitted to each town's 2010 counts."""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.build.sources import census, households
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.dataset.tables.housing import ALONE_AGES
from projection_engine.demography.fitting import band_of
from projection_engine.demography.raking import positions, rake
from projection_engine.housing.model import capped_headship

HOUSEHOLDS_2020 = 2_749_225  # US Census Bureau, 2020 P.L. 94-171 file: occupied housing units

_AGE_BANDS = (15, 25, 35, 45, 55, 60, 65, 75, 85)  # of table B25007
_TYPE_BANDS = (15, 35, 65)  # of table B25011
_TOWN_BANDS = (15, 30, 45, 60, 75)
_HEADS = ("head", "lives_alone")
_MAX_HEADSHIP = 0.9
_MAX_OCCUPIED = 0.985
_YOUNG = 35


def state_households(sources: Sources, at_home: Floats) -> Floats:
    """Return the state's 2010 households by (tenure, age, type).

    Later PUMS roles shape the ages within the ACS's bands.
    """
    heads = households.roles(sources.uncut, _HEADS)
    alone = ratio(households.roles(sources.uncut, ["lives_alone"]), heads)
    everyone = households.roles(sources.uncut, [""])
    by_age = at_home * heads / everyone * (AGES.lower >= _AGE_BANDS[0])
    seed = np.broadcast_to(
        by_age[:, None] * np.stack([1 - alone, alone], axis=-1), (2, len(AGES), 2)
    )

    types = households.lines(sources, "B25011", 2010)
    by_type = [
        [
            households.matching(
                types, f"{tenure} > {kind} households.* > Householder {age} .*"
            ).sum()
            for age in _TYPE_BANDS
            for kind in ("Family", "Nonfamily")
        ]
        for tenure in households.TENURE_LINES
    ]
    tenure, age, kind = positions(seed)
    ages = AGES.lower[age]
    return rake(
        seed,
        [
            ((tenure, band_of(ages, _TYPE_BANDS), kind), np.reshape(by_type, (2, -1, 2))),
            ((tenure, band_of(ages, _AGE_BANDS)), _by_tenure_and_age(sources, 2010)),
        ],
    )


def headship_2010(sources: Sources, at_home: Floats) -> Floats:
    """Return headship by (town, tenure, age, type), from household population by (town, age)."""
    state = state_households(sources, at_home.sum(axis=0)) / at_home.sum(axis=0)[:, None]
    # A sliver of a person gives an empty cell its town's rates.
    people = (at_home + 1e-9)[:, None, :, None]

    def count(column: str) -> Floats:
        return census.town_households_2010(sources, column)

    fitted = people * state
    town, tenure, age, kind = positions(fitted)
    margins = [
        (
            (town, band_of(AGES.lower[age], _TOWN_BANDS)),
            households.householders_by_age_2010(sources),
        ),
        ((town, band_of(AGES.lower[age], ALONE_AGES), kind), _non_families_by_age(sources)),
        ((town, kind), np.stack([count("hh_10") - count("hhnf"), count("hhnf")], axis=-1)),
        ((town, tenure), np.stack([count("hu_oo_10"), count("hu_ro_10")], axis=-1)),
    ]
    for passes_left in reversed(range(12)):
        capped = people * capped_headship(fitted / people, _MAX_HEADSHIP)
        fitted = rake(capped, margins, rounds=5, must_converge=not passes_left)
    return capped_headship(fitted / people, 1)


def _non_families_by_age(sources: Sources) -> Floats:
    """Return 2010's households by (town, under 65 or older, type), with families unknown.

    Those who live alone are counted by age. The other non-families are split between the two
    ages by how many the state has for each person who lives alone.
    """
    table = households.lines(sources, "B25011", 2010)

    def state(how: str) -> Floats:
        lines = households.matching(table, f".* > Nonfamily.* > Householder {how} > .*")
        young, middle, older = lines.reshape(-1, len(_TYPE_BANDS)).sum(axis=0)
        return np.array([young + middle, older])

    alone = households.living_alone_2010(sources)
    others = np.maximum(census.town_households_2010(sources, "hhnf") - alone.sum(axis=1), 0)
    weights = alone * state("not living alone") / state("living alone")
    non_families = alone + others[:, None] * weights / weights.sum(axis=1, keepdims=True)
    return np.stack([np.full_like(alone, np.nan), non_families], axis=-1)


def calibrated_to_2020(sources: Sources, headship: Floats, at_home: Floats) -> Floats:
    """Move 2010 headship by the ACS's change at each age, then to the counted households."""

    def total(rates: Floats) -> Floats:
        return np.einsum("tnaf,ta->t", rates, at_home)

    drifted = headship * _change_since_2010(sources)[:, None]
    by_people = total(drifted) * HOUSEHOLDS_2020 / total(drifted).sum()

    # A town's homes tell its households better than its people do, unless many stand empty.
    units = households.housing_units(sources, 2020)
    occupied = census.town_households_2010(sources, "hh_10") / households.housing_units(
        sources, 2010
    )
    people_variance, homes_variance = 0.03**2, (0.01 + 0.15 * (1 / occupied - 1)) ** 2
    weight = people_variance / (people_variance + homes_variance)
    towns = weight * units * occupied + (1 - weight) * by_people
    for _ in range(20):
        towns = np.minimum(towns * HOUSEHOLDS_2020 / towns.sum(), _MAX_OCCUPIED * units)
    for _ in range(20):
        drifted = capped_headship(drifted * (towns / total(drifted))[:, None, None, None], 1)
    return drifted


def earlier_over_launch(earlier: Floats, launch: Floats, at_home: Floats) -> Floats:
    """Return earlier headship over the launch's, by age. It is 1 from age 35 on."""
    before, after = (np.einsum("tnaf,ta->a", rates, at_home) for rates in (earlier, launch))
    return np.where(AGES.lower < _YOUNG, ratio(before, after, 1.0), 1.0)


def _by_tenure_and_age(sources: Sources, year: int) -> Floats:
    table = households.lines(sources, "B25007", year)
    return np.stack([households.matching(table, f"{t} > .*") for t in households.TENURE_LINES])


def _change_since_2010(sources: Sources) -> Floats:
    """Return the state's headship in 2016-18 over that in 2010, by age."""

    def rates(year: int) -> Floats:
        people = census.county_ages(sources, year).sum(axis=(0, 1))
        by_band = np.add.reduceat(people, np.searchsorted(AGES.lower, _AGE_BANDS))
        return _by_tenure_and_age(sources, year).sum(axis=0) / by_band

    later = np.mean([rates(year) for year in (2016, 2017, 2018)], axis=0)
    return (later / rates(2010))[band_of(AGES.lower, _AGE_BANDS)]
