"""Estimate who lives in a home of each structure, tenure and number of bedrooms.

Arrays start with the axes (newer or any year, structure, tenure, bedrooms).
"""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats, ratio
from projection_engine.build import group_quarters
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.housing.headship import state_households
from projection_engine.build.sources import census, households
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.demography.fitting import band_of
from projection_engine.housing.new_homes import RESIDENTS_SOURCE

_FILE = "households/residents_per_home_2017_2021.csv"
_BUILT = ("2000-2021", "any year")
_ALL_TYPES = "All Housing Types"
_STRUCTURES = ("Single-Family Detached", "Single-Family Attached", "2-4", "5-49", "50+", _ALL_TYPES)
_TENURES = ("Own", "Rent")
_BEDROOMS = ("0-1", "2", "3", "4-5")

_SCHOOL = ("school_age_k_5", "school_age_6_8", "school_age_9_12")  # ages 5-10, 11-13 and 14-17
_ADULTS = {
    18: "age_18_34",
    35: "age_35_44",
    45: "age_45_54",
    55: "age_55_64",
    65: "age_65_74",
    75: "age_75_plus",
}
_WITH_ERRORS = ("persons", "school_age", "public_pupils")
_RATES = ("age_0_4", *_SCHOOL, *_ADULTS.values(), "public_pupils")
_HALF_WEIGHT_HOMES = 2000  # weighted households in a cell, which is about 100 records
_RESTRICTED_FROM = 55
# People in a non-family and in a family household, and bounds on a kind of home's families.
_HOUSEHOLD_SIZES, _FAMILY_SHARES = (1.3, 3.1), (0.15, 0.9)


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return `home_residents` and `home_rates`."""
    sources = base.sources
    at_home = (census.town_ages_2010(sources) - group_quarters.in_2010(sources)).sum(axis=(0, 1))
    heads = state_households(sources, at_home).sum(axis=(0, 2))
    survey = _read(sources)
    homes = _cells(survey, "All Values", ["households"])[..., 0]
    rates = _shrunk(_cells(survey, "All Values", _RATES), homes)
    young, school, adults, pupils = np.split(rates, [1, 1 + len(_SCHOOL), -1], axis=-1)
    people = _in_age_groups(young[..., 0], school, adults, at_home)
    headship = heads / at_home
    older = _age_restricted(people, adults.sum(axis=-1), headship)

    def by_restriction(usual: Floats, restricted: Floats) -> Floats:
        return np.stack([usual, restricted], axis=1)

    everyone = by_restriction(people, older)
    householders = everyone * headship
    size, deviations = everyone.sum(axis=-1), _deviations(survey, homes)
    share, none = _shares(sources, homes), np.zeros_like(young[..., 0])
    small = share * [1, 1, 0, 0]  # age-restricted homes seldom have three bedrooms
    columns = {
        "share": by_restriction(share, small / small.sum(axis=(-2, -1), keepdims=True)),
        "family_share": np.interp(size, _HOUSEHOLD_SIZES, _FAMILY_SHARES),
        "school_age": by_restriction(school.sum(axis=-1), none),
        "pupils": by_restriction(pupils[..., 0], none),
        "people_sd": by_restriction(deviations[..., 0], deviations[..., 0]),
        "school_age_sd": by_restriction(deviations[..., 1], none),
        "pupils_sd": by_restriction(deviations[..., 2], none),
    }
    by_age = {"people": everyone, "householders": householders / householders.sum(-1)[..., None]}
    about = TableInfo(f"Estimated from {RESIDENTS_SOURCE}", "2017-2021", "estimate")
    return [(Grid("home_residents", by_age), about), (Grid("home_rates", columns), about)]


def _read(sources: Sources) -> pd.DataFrame:
    """Read the survey, filling in ages 65 to 74 as the remainder where they are missing."""
    survey = sources.uncut.csv(_FILE, na_values=".", dtype={"bedrooms": str})
    other_ages = ["age_0_4", "age_5_17", *(c for c in _ADULTS.values() if c != "age_65_74")]
    remainder = (survey["persons"] - survey[other_ages].sum(axis=1)).clip(lower=0)
    return survey.fillna({"age_65_74": remainder})


def _cells(survey: pd.DataFrame, value_group: str, columns: Sequence[str]) -> Floats:
    """Return columns by cell, with all types as a last structure, and 0 where there is no row.

    Owners and renters get the same row where the survey pools them.
    """
    rows = survey[survey["value_group"] == value_group]
    axes = (_BUILT, _STRUCTURES, _TENURES, _BEDROOMS)
    found = [
        rows.loc[
            (rows["built"] == built)
            & rows["structure"].str.startswith(structure)
            & rows["tenure"].str.contains(tenure)
            & (rows["bedrooms"] == bedrooms),
            list(columns),
        ].sum()
        for built, structure, tenure, bedrooms in product(*axes)
    ]
    return np.array(found, dtype=np.float64).reshape(*map(len, axes), -1)


def _credibility(homes: Floats) -> Floats:
    """Return the weight on each cell's own rates, which grows with its surveyed homes."""
    return (homes / (homes + _HALF_WEIGHT_HOMES))[:, :-1, ..., None]


def _shrunk(rates: Floats, homes: Floats) -> Floats:
    """Draw thin cells toward all structures' homes of the same tenure and bedrooms.

    A newer cell is drawn toward its own homes of any year, times the gap that all structures show.
    """
    weight, own, (all_newer, all_years) = _credibility(homes), rates[:, :-1], rates[:, -1]
    any_year = weight[1] * own[1] + (1 - weight[1]) * all_years
    newer = weight[0] * own[0] + (1 - weight[0]) * any_year * ratio(all_newer, all_years, 1.0)
    return np.stack([newer, any_year])


def _deviations(survey: pd.DataFrame, homes: Floats) -> Floats:
    """Return how far one project may be from the rate: of people, school ages and pupils.

    It is the survey's standard error, with half the gap between cheaper and costlier homes.
    """
    errors = _cells(survey, "All Values", [f"{name}_se" for name in _WITH_ERRORS])
    cheap, dear = (_cells(survey, f"{side} Median", _WITH_ERRORS) for side in ("Below", "Above"))
    variance, weight = errors**2 + ((cheap - dear) / 2) ** 2, _credibility(homes)
    return np.sqrt(weight * variance[:, :-1] + (1 - weight) * variance[:, -1:])


def _in_age_groups(young: Floats, school: Floats, adults: Floats, at_home: Floats) -> Floats:
    """Split the survey's age bands into five-year groups, by the state's people in households."""
    elementary, middle, high = np.moveaxis(school, -1, 0)
    # Those of 18 and 19 mostly live with their parents, so they follow those of high school age.
    a_year = at_home[2] / AGES.width
    at_18 = np.minimum(high * (at_home[3] - 3 * a_year) / (4 * a_year), adults[..., 0] / 2)
    children = [young, elementary * 5 / 6, elementary / 6 + middle + high / 4, high * 3 / 4 + at_18]

    later = at_home[len(children) :]
    band = band_of(AGES.lower[len(children) :], list(_ADULTS))
    from_20 = adults - at_18[..., None] * (np.arange(len(_ADULTS)) == 0)
    older = from_20[..., band] * later / np.bincount(band, later)[band]
    return np.concatenate([np.stack(children, axis=-1), older], axis=-1)


def _age_restricted(people: Floats, adults: Floats, headship: Floats) -> Floats:
    """Return each kind's people of 55 and over, scaled to its adults or to one household."""
    ages = people * (AGES.lower >= _RESTRICTED_FROM)
    ages /= ages.sum(axis=-1, keepdims=True)
    return ages * np.minimum(adults, 1 / (ages @ headship))[..., None]


def _shares(sources: Sources, homes: Floats) -> Floats:
    """Return each structure's homes by tenure and bedrooms.

    The survey pools owners and renters in houses and in buildings of 2 to 4, so ACS table B25125
    splits those.
    """
    table = households.lines(sources, "B25125", 2010)
    by_tenure = np.array(
        [
            [
                households.matching(table, f"{t} > .* > {units}.*").sum()
                for t in households.TENURE_LINES
            ]
            for units in ("1,", "1,", "2 to 4")
        ]
    )
    counts = homes[:, :-1].copy()
    counts[:, : len(by_tenure)] *= by_tenure[..., None]
    return counts / counts.sum(axis=(-2, -1), keepdims=True)
