"""Each area's groups at the launch, and how their shares are projected."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, Grouping, Ints, ratio
from projection_engine.dataset.ages import ADULT_AGE, AgeGroups
from projection_engine.dataset.model import Dataset, per_dataset
from projection_engine.dataset.places import COUNTY
from projection_engine.dataset.tables.race import GROUPS
from projection_engine.demography.cohorts import at_risk, merge_oldest
from projection_engine.demography.raking import positions, rake

_MOTHERS = (15, 39)  # at the period's start
_MOSTLY_SURVIVAL = 65  # from this age, a group's gain comes from longer lives, not migration
LEVELS = (COUNTY, "mpo")


def mothers(people: Floats, ages: AgeGroups) -> Floats:
    """Return the women who will be of childbearing age in the period that starts now."""
    return people[..., FEMALE, :] @ ages.coverage(*_MOTHERS)


def mothers_at_the_end(people: Floats, ages: AgeGroups) -> Floats:
    """Return the women who were of childbearing age in the period that ends now."""
    return people[..., FEMALE, :] @ ages.coverage(*(age + ages.width for age in _MOTHERS))


def aged_one_step(people: Floats, ages: AgeGroups) -> Floats:
    """Age everyone one step, and put the possible mothers in the youngest group's place."""
    newborn = np.broadcast_to(mothers(people, ages)[..., None], people.shape[:-1])
    return merge_oldest(at_risk(people, newborn))


def controlled(groups: Floats, totals: Floats) -> Floats:
    """Scale groups so that they sum to `totals`, which are by (area, sex, age)."""
    # The tiny additions give an empty cell the mix of its area.
    weights = groups + 1e-9 * groups.sum(axis=(2, 3), keepdims=True) + 1e-15
    return weights / weights.sum(axis=1, keepdims=True) * totals[:, None]


def children_per_woman(launch: Floats, ages: AgeGroups) -> Floats:
    """Return each group's child-woman ratio relative to its area's, by (area, group).

    Taken at the launch: an earlier ratio, on a launch that codes race differently, would turn
    the jump in multiracial adults into a lasting jump in multiracial births.
    """
    children = launch[..., 0].sum(axis=-1)
    women = mothers_at_the_end(launch, ages)
    overall = ratio(children.sum(axis=1), women.sum(axis=1))[:, None]
    return (children + 5) / (women * overall + 5)


def project_groups(
    launch: Floats, change: Floats, totals: Floats, ages: AgeGroups, gains_as_counts: bool = False
) -> Floats:
    """Project people by (year, area, group, sex, age) with cohort change ratios.

    They are controlled to `totals`, which are by (year, area, sex, age). With `gains_as_counts`, a
    cohort gains in every period the people that its ratio adds in the first. Losses stay rates, so
    that no group can lose more people than it has.
    """
    gain_rate = np.maximum(change - 1, 0) * (ages.lower < _MOSTLY_SURVIVAL) * gains_as_counts
    gains = aged_one_step(launch, ages) * gain_rate
    fertility, years = children_per_woman(launch, ages), [launch]
    for cells in totals[1:]:
        people = controlled(aged_one_step(years[-1], ages) * (change - gain_rate) + gains, cells)
        # The ratio is of the women who live beside the children, so movers count.
        people[..., 0] = (fertility * mothers_at_the_end(people, ages))[..., None]
        years.append(controlled(people, cells))
    return np.stack(years)


@dataclass(frozen=True, eq=False)
class RaceLaunch:
    """The areas for which race is projected, with their launch groups and change ratios."""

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
    """Estimate each area's groups by sex and age, from its counts of children and adults."""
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
    """Rake a seed to `cells` by (area, sex, age) and to `counts` by (area, group)."""
    area, group, _, _ = positions(seed)
    # An imported population need not add up to the census's counts by race.
    return rake(
        controlled(seed, cells),
        [((area, group), counts)],
        rounds=100,
        constrain=lambda fitted: controlled(fitted, cells),
        must_converge=False,
    )
