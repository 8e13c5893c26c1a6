"""UMDI's cohort-change-ratio shares. Arrays are (area, group, sex, age)."""

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.dataset.ages import AgeGroups
from projection_engine.demography.cohorts import at_risk, merge_oldest

_MOTHERS = (15, 39)  # at the period's start
_MOSTLY_SURVIVAL = 65  # from this age, a group's gain comes from longer lives, not migration


def mothers(people: Floats, ages: AgeGroups) -> Floats:
    return people[..., FEMALE, :] @ ages.coverage(*_MOTHERS)


def mothers_at_the_end(people: Floats, ages: AgeGroups) -> Floats:
    return people[..., FEMALE, :] @ ages.coverage(*(age + ages.width for age in _MOTHERS))


def carried_on(people: Floats, ages: AgeGroups) -> Floats:
    """Everyone one step older, with the women who could be their mothers in the newborn's place."""
    newborn = np.broadcast_to(mothers(people, ages)[..., None], people.shape[:-1])
    return merge_oldest(at_risk(people, newborn))


def controlled(groups: Floats, totals: Floats) -> Floats:
    """The groups' shares of each cell, applied to a projection's (area, sex, age)."""
    # A cell that nobody fed takes the mix of its area.
    weights = groups + 1e-9 * groups.sum(axis=(2, 3), keepdims=True) + 1e-15
    return weights / weights.sum(axis=1, keepdims=True) * totals[:, None]


def children_per_woman(launch: Floats, ages: AgeGroups) -> Floats:
    """Each group's, against its area's, by (area, group).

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
    """(year, area, group, sex, age), from the projection's `totals` by (year, area, sex, age).

    With `gains_as_counts`, a cohort gains in every period the people that its ratio adds in the
    first. Losses stay rates, so that no group can lose more people than it has.
    """
    gain_rate = np.maximum(change - 1, 0) * (ages.lower < _MOSTLY_SURVIVAL) * gains_as_counts
    gains = carried_on(launch, ages) * gain_rate
    fertility, years = children_per_woman(launch, ages), [launch]
    for cells in totals[1:]:
        people = controlled(carried_on(years[-1], ages) * (change - gain_rate) + gains, cells)
        # The ratio is of the women who live beside the children, so movers count.
        people[..., 0] = (fertility * mothers_at_the_end(people, ages))[..., None]
        years.append(controlled(people, cells))
    return np.stack(years)
