"""Estimate who lives in group quarters, by town, sex and age.

Only totals are known. A town's 2010 ages show what kind it has: a step up at 18 is a college, a
surplus of men is a prison, and more of the oldest than its other seniors imply is a nursing home.
"""

from functools import lru_cache

import numpy as np

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.demography.rounding import largest_remainder, round_towns

_MALE = 1 - FEMALE
_TEENS, _EARLY_TWENTIES = 15 // AGES.width, 20 // AGES.width
_BANDS = (35, 65)  # where the survey divides the state's group quarters

# Assumed starting shares. The fit to the totals rescales them.
_SHELTERS_AND_GROUP_HOMES = np.where(AGES.lower < 15, 0.001, 0.004) * np.array([[0.8], [1.2]])
_NURSING_AT_85 = np.array([[0.15], [0.10]])  # women, men
_NURSING_GROWTH_A_YEAR = 0.14
_MAX_OF_A_CELL = 0.95

# The ages that stand for each kind: dormitories, nursing homes and all the rest.
_DORMITORIES, _NURSING_HOMES, _OTHER_KINDS = range(3)
_KIND_OF_AGE = np.select(
    [(AGES.lower >= 15) & (AGES.lower < 25), AGES.lower >= 65],
    [_DORMITORIES, _NURSING_HOMES],
    _OTHER_KINDS,
)
# How far the fit may move each kind. These are assumed too.
_UNSEEN_STUDENTS = 0.05  # of those 15 to 24: students who arrive are hidden by those who leave
_NURSING_UNCERTAINTY = 0.5  # against 1 for other kinds, since nursing homes follow a town's ages
_MIN_RESPONSE = 0.1  # so that every kind can empty where the total is near zero
_MAX_TIMES_USUAL = 2.5  # the ceiling on a share at 65 and over


@lru_cache(maxsize=1)
def in_2010(sources: Sources) -> Floats:
    """Estimate the people in group quarters in 2010, by (town, sex, age)."""
    counted = census.town_ages_2010(sources)
    town_totals = sources.counties.control(
        np.maximum(census.outside_households_2010(sources), 0),
        census.group_quarters_totals(sources, 2010),
    )
    towns = Grouping.each_alone(len(counted))
    return _fit(_first_guess(sources, counted), counted, towns, town_totals, _by_band(sources))


def estimate(base: BaseDecade) -> Floats:
    """Estimate whole people in group quarters at the launch, who sum to each county's total."""
    sources, counties = base.sources, base.sources.counties
    # Beds stay where they were, so a later launch starts from numbers and not from shares.
    county_totals = census.group_quarters_totals(sources, base.launch_year)
    cells = _fit(in_2010(sources), base.launch, counties, county_totals, _by_band(sources))
    flat = cells.reshape(len(cells), -1)
    rounded = largest_remainder(flat, round_towns(flat.sum(axis=1), counties))
    return rounded.reshape(cells.shape).astype(np.float64)


def _by_band(sources: Sources) -> Floats:
    """Return the shares of the state's group quarters under 35, 35 to 64, and older."""
    return -np.diff([1, *census.group_quarters_shares_aged(sources.uncut, _BANDS), 0])


def _first_guess(sources: Sources, people: Floats) -> Floats:
    """Guess each town's group quarters from its ages, before any fit to totals."""
    students = _students(people, census.town_children_2010(sources))
    others = people - students
    return students + _prisoners(others) + _nursing(people) + _SHELTERS_AND_GROUP_HOMES * others


def _students(people: Floats, single_years: Floats) -> Floats:
    """Guess students: those of 18 and 19 beyond the town's own children, and as many of 20-24."""
    home_grown = single_years[..., 12:15].mean(axis=-1)
    first_years = _beyond_chance(single_years[..., 18:].sum(axis=-1), 2 * home_grown)
    boarders = _beyond_chance(single_years[..., 15:18].sum(axis=-1), 3.3 * home_grown)
    students = np.zeros_like(people)
    students[..., _TEENS] = first_years + boarders
    students[..., _EARLY_TWENTIES] = np.minimum(1.1 * first_years, people[..., _EARLY_TWENTIES])
    return students


def _prisoners(people: Floats) -> Floats:
    """Guess prisoners: men of working age beyond the number of women."""
    working = (AGES.lower >= 20) & (AGES.lower < 65)
    men, women = people[:, _MALE] * working, people[:, FEMALE] * working
    by_age = np.maximum(men - women, 0)
    total = _beyond_chance(men.sum(axis=-1), women.sum(axis=-1))
    prisoners = np.zeros_like(people)
    prisoners[:, _MALE] = by_age * ratio(total, by_age.sum(axis=-1))[:, None]
    return prisoners


def _nursing(people: Floats) -> Floats:
    """Guess nursing home residents, from the town's ratio of the oldest to younger seniors."""
    by_age = people.sum(axis=1)
    oldest, younger = by_age[:, -1], by_age[:, (AGES.lower >= 65) & (AGES.lower < 80)].sum(axis=-1)
    drawn = ratio(oldest, younger * oldest.sum() / younger.sum())
    return people * _usual_nursing_shares() * drawn[:, None, None]


def _usual_nursing_shares() -> Floats:
    shares: Floats = _NURSING_AT_85 * np.exp(_NURSING_GROWTH_A_YEAR * (AGES.lower - AGES.open_age))
    shares[:, :-1] *= np.exp(-_NURSING_GROWTH_A_YEAR * 2)  # the open group is two years wider
    return shares


def _beyond_chance(seen: Floats, usual: Floats) -> Floats:
    """Return the excess over the usual count, less one standard deviation."""
    return np.maximum(seen - usual - np.sqrt(usual), 0)


def _responses(guess: Floats, people: Floats, areas: Grouping) -> Floats:
    """Return how strongly each town's ages follow its area's total, from 0 to 1.

    The kind whose number could be most wrong, because it is large or hard to see, follows fully.
    """
    of_kind = np.eye(3)[_KIND_OF_AGE]
    uncertainty = guess.sum(axis=1) @ of_kind
    uncertainty[:, _DORMITORIES] += _UNSEEN_STUDENTS * people.sum(axis=1) @ of_kind[:, _DORMITORIES]
    uncertainty[:, _NURSING_HOMES] *= _NURSING_UNCERTAINTY
    uncertainty = np.stack([areas.spread(areas.sum(kind)) for kind in uncertainty.T], axis=1)
    responses = np.maximum(
        ratio(uncertainty, uncertainty.max(axis=1, keepdims=True)), _MIN_RESPONSE
    )
    return responses[:, None, _KIND_OF_AGE]


def _fit(guess: Floats, people: Floats, areas: Grouping, totals: Floats, by_band: Floats) -> Floats:
    """Fit the guess to the areas' totals and the state's age bands.

    It scales odds, where `rake` scales people, so that no cell passes its cap.
    """
    band_of = np.searchsorted(_BANDS, AGES.lower, side="right")
    usual = _usual_nursing_shares() + _SHELTERS_AND_GROUP_HOMES
    most = people * np.where(_KIND_OF_AGE == _NURSING_HOMES, _MAX_TIMES_USUAL * usual, 1)
    shares = np.minimum(ratio(guess, most), _MAX_OF_A_CELL)
    odds = shares / (1 - shares) * areas.spread(np.sign(totals))[:, None, None]
    responses = _responses(guess, people, areas)

    def cells() -> Floats:
        fitted: Floats = most * odds / (1 + odds)
        return fitted

    def by_area(values: Floats) -> Floats:
        return areas.sum(values.sum(axis=(1, 2)))

    for _ in range(200):
        in_band = np.bincount(band_of, cells().sum(axis=(0, 1)))
        odds *= (by_band * totals.sum() / in_band)[band_of]
        fitted = by_area(cells())
        # Where the kinds that are left respond weakly, a longer step is needed.
        step = np.log(ratio(totals, fitted, 1.0)) * ratio(fitted, by_area(cells() * responses))
        odds *= np.exp(areas.spread(np.clip(step, -1, 1))[:, None, None] * responses)
    return cells()
