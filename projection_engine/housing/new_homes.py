"""The kinds of home that a scenario can build, and who lives in them."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.ages import ADULT_AGE, AgeGroups
from projection_engine.dataset.folder import bundled_dataset
from projection_engine.dataset.model import Dataset, Grid
from projection_engine.dataset.tables.housing import BEDROOMS, HOME_STRUCTURES, TENURES
from projection_engine.housing.model import HouseholdModel

RESIDENTS_SOURCE = (
    "Voicu and Listokin, Rutgers Center for Urban Policy Research, from the American Community "
    "Survey of 2017-2021"
)
# About the state's homes built in 2000-2021.
SINGLE_FAMILY_MIX = {"detached": 0.8, "attached": 0.2}
MULTIFAMILY_MIX = {"2 to 4": 0.1, "5 to 49": 0.45, "50 or more": 0.45}
SCHOOL_AGE = 5
# The survey's newer homes are about 10 years old on average, and all its homes about 55.
YEARS_TO_DRIFT = 45
# The share of each structure that a scenario can build in each of the `housing` table's.
_TO_TABLE_STRUCTURES = np.array(
    [[1, 0, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0.3, 0.7], [0, 0, 0, 1]], dtype=np.float64
)


def residents_table(dataset: Dataset, name: str) -> Grid:
    """Return `home_residents` or `home_rates`. An older dataset uses the bundled one's."""
    bundled = bundled_dataset() if name not in dataset.grids else dataset
    return (bundled if bundled.ages == dataset.ages else dataset).grid(name)


def mix_of_kinds(
    dataset: Dataset,
    *,
    multifamily_share: float,
    structure: str | None = None,
    tenure: str | None = None,
    bedrooms: Mapping[str, float] | None = None,
    age_restricted: bool = False,
) -> Floats:
    """Return shares of homes by (age restriction, structure, tenure, bedrooms).

    Whatever is not given follows the state's newer homes of each structure.
    """
    by_structure = {
        name: share * (1 - multifamily_share) for name, share in SINGLE_FAMILY_MIX.items()
    }
    by_structure |= {name: share * multifamily_share for name, share in MULTIFAMILY_MIX.items()}
    if structure:
        by_structure = {structure: 1.0}
    # The tiny addition lets a user choose a kind that the survey found none of.
    usual = residents_table(dataset, "home_rates")["share"][0, int(age_restricted)] + 1e-9
    if tenure:
        usual = usual * np.array([name == tenure for name in TENURES])[:, None]
    if bedrooms:
        chosen = np.array([bedrooms.get(count, 0) for count in BEDROOMS])
        usual = chosen * ratio(usual, usual.sum(axis=1, keepdims=True))
    weights = np.array([by_structure.get(name, 0) for name in HOME_STRUCTURES])
    mix = np.zeros((2, *usual.shape))
    mix[int(age_restricted)] = usual * (weights / usual.sum(axis=(1, 2)))[:, None, None]
    return mix


@dataclass(frozen=True, eq=False)
class Built:
    """New homes and their residents. The first axis is the town, or the kind of home."""

    homes: Floats  # (town, tenure, structure), occupied or not
    households: Floats  # (town, tenure, age, type)
    people: Floats  # (town, sex, age)
    school_age: Floats  # (town,)
    pupils: Floats  # (town,): in public schools, K to 12
    deviations: Floats  # (town, 3): between projects, of people, school ages and pupils

    def times(self, homes: Floats) -> "Built":
        """Multiply figures for one home of each kind by towns' homes, as (town, kind)."""
        return Built(*(np.tensordot(homes, getattr(self, f.name), 1) for f in fields(self)))

    def limited_to(self, people: Floats) -> "Built":
        """Return only as many homes as these people, by (town, sex, age), can fill."""
        present = np.minimum(self.people, people)
        share = ratio(present.sum(axis=(1, 2)), self.people.sum(axis=(1, 2)), 1.0)
        scaled = Built(*((getattr(self, f.name).T * share).T for f in fields(self)))
        return replace(scaled, people=present)

    def children(self, ages: AgeGroups) -> Floats:
        """Return residents by (town, single year), through the age group that holds 18."""
        last = ages.group_of(ADULT_AGE)
        groups = self.people[..., : last + 1].sum(axis=1)
        singles = np.repeat(groups / ages.width, ages.width, axis=-1)
        first = ages.lower[last]
        minors = np.clip(
            self.school_age - singles[:, SCHOOL_AGE:first].sum(axis=1), 0, groups[:, -1]
        )
        singles[:, first:ADULT_AGE] = minors[:, None] / (ADULT_AGE - first)
        adults = singles[:, ADULT_AGE:]
        adults[:] = (groups[:, -1] - minors)[:, None] / adults.shape[1]
        return singles


def one_home_of_each_kind(model: HouseholdModel) -> Built:
    """Return who lives in one home, occupied as often as the target vacancy allows.

    The kinds are (newer or any year, age restriction, structure, tenure, bedrooms), flattened.
    """
    dataset = model.dataset
    residents, rates = (residents_table(dataset, name) for name in ("home_residents", "home_rates"))
    *_, structure, tenure, _ = np.indices(rates["share"].shape).reshape(5, -1)
    occupied, in_tenure = 1 - model.vacancy[tenure], np.eye(len(model.vacancy))[tenure]

    def per_home(values: Floats) -> Floats:
        return values.reshape(len(occupied), -1) * occupied[:, None]

    family, launch = rates["family_share"].ravel(), dataset.launch.sum(axis=0)
    heads, types = per_home(residents["householders"]), np.stack([family, 1 - family], axis=-1)
    deviations = np.stack([rates[f"{n}_sd"] for n in ("people", "school_age", "pupils")], axis=-1)
    return Built(
        homes=in_tenure[:, :, None] * _TO_TABLE_STRUCTURES[structure][:, None, :],
        households=np.einsum("kn,ka,kf->knaf", in_tenure, heads, types),
        people=per_home(residents["people"])[:, None, :] * launch / launch.sum(axis=0),
        school_age=per_home(rates["school_age"])[:, 0],
        pupils=per_home(rates["pupils"])[:, 0],
        deviations=per_home(deviations),
    )


def newness(built_each_year: Floats) -> Floats:
    """Return, for each year, how far the standing homes still have the residents of newer ones.

    It is 1 for a home in its first year, and falls evenly to 0.
    """
    age = np.subtract.outer(*2 * [np.arange(len(built_each_year))])
    weights = np.where(age >= 0, np.maximum(1 - age / YEARS_TO_DRIFT, 0), 0)
    standing = built_each_year.cumsum()
    return np.divide(
        weights @ built_each_year, standing, np.ones_like(standing), where=standing > 0
    )
