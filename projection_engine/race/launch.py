"""The areas for which race is projected, and their groups by age and sex at the launch."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints, ratio
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.caching import per_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY
from projection_engine.dataset.tables.race import GROUPS
from projection_engine.race.shares import controlled

LEVELS = (COUNTY, "mpo")


@dataclass(frozen=True, eq=False)
class RaceLaunch:
    areas: Grouping  # each is the part of a county in one MPO, so that both levels are sums
    first_town: Ints
    people: Floats  # (area, group, sex, age)
    change: Floats
    immigrants: Floats | None  # each group's share of arrivals from abroad, if the dataset has it


def without_other(counts: Floats) -> Floats:
    """Share "some other race", the last group, pro rata among the others who are not Hispanic."""
    named = counts[..., :-1]
    receiving = named * (np.array(GROUPS) != "Hispanic")
    shares = ratio(receiving, receiving.sum(axis=-1, keepdims=True), np.eye(len(GROUPS))[0])
    return named + counts[..., -1:] * shares


@per_dataset
def race_launch(dataset: Dataset) -> RaceLaunch:
    places, ages = dataset.places, dataset.ages
    parents = [places.grouping(level).parent_of for level in LEVELS if level in places.levels]
    _, first_town, area_of = np.unique(parents, axis=1, return_index=True, return_inverse=True)
    areas, county_of = Grouping(area_of.ravel(), len(first_town)), parents[0][first_town]

    counts, by_age = dataset.grid("race_counts"), dataset.grid("race_ages")
    children, adults = (without_other(areas.sum(counts[who])) for who in ("children", "adults"))
    cells, split = areas.sum(dataset.launch), ages.group_of(ADULT_AGE)
    under_18 = np.zeros_like(cells)
    under_18[..., :split] = 1
    minors = children.sum(axis=1)
    if "children" in dataset.grids:  # an import refits this table, and not the counts by race
        minors = areas.sum(dataset.grid("children")["population"])
    teenagers = minors - cells[..., :split].sum(axis=(1, 2))
    under_18[..., split] = np.clip(ratio(teenagers, cells[..., split].sum(axis=1)), 0, 1)[:, None]

    seed = by_age["share"][county_of]
    people = _fit(seed, cells * under_18, children) + _fit(seed, cells * (1 - under_18), adults)
    immigrants = None
    if "race_immigrants" in dataset.grids:
        shares = dataset.grid("race_immigrants")["share"][county_of]
        immigrants = controlled(shares, np.ones_like(cells))
    return RaceLaunch(areas, first_town, people, by_age["change"][county_of], immigrants)


def _fit(seed: Floats, cells: Floats, counts: Floats) -> Floats:
    fitted = controlled(seed, cells)
    for _ in range(100):
        fitted = controlled(fitted * ratio(counts, fitted.sum(axis=(2, 3)))[..., None, None], cells)
    return fitted
