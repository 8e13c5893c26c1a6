"""Cohort-change ratios: a cohort's size at one census over its size at the one before.

One array holds them by age at the later census. Children born between the two have no earlier
cohort, so their entries are child-woman ratios.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio
from projection_engine.dataset.ages import AgeGroups
from projection_engine.demography.fitting import shrunk_ratio
from projection_engine.errors import InputError

CENSUS_INTERVAL = 10  # years

_MOTHERS_OF_INFANTS = (15, 44)
# Added to each cohort, changing as its county's did, so that no ratio rests on an empty cell.
_PSEUDO_PEOPLE = 3

_CELLS = (1, 2)
_MOTHERS = ((20, 44), (30, 49))  # of children under 5, and of those from 5 to 9
# Pairs: a cohort of fewer people than the first has a ratio of at most the second.
Caps = Sequence[tuple[float, float]]
REPORT_CAPS: Caps = ((25, 1.0), (100, 2.0))


@dataclass(frozen=True, eq=False)
class Interval:
    """The time between two censuses, as a number of steps and the mothers of those born in it."""

    mothers: Floats  # (children's age group, age): the part of the women who could be their mothers

    @classmethod
    def with_mothers(cls, ages: AgeGroups, mothers: Sequence[tuple[int, int]]) -> "Interval":
        """Make an interval from the mothers' age range for each age group of children."""
        return cls(np.stack([ages.coverage(low, high) for low, high in mothers]))

    @classmethod
    def of(cls, ages: AgeGroups, years: int = CENSUS_INTERVAL) -> "Interval":
        """Make an interval with the usual mothers: 15-44 for ages 0-4, and 20-49 for ages 5-9."""
        if years % ages.width:
            raise InputError(
                f"Cohorts cannot be followed for {years} years in age groups {ages.width} years "
                f"wide. The dataset's step must divide {years}."
            )
        low, high = _MOTHERS_OF_INFANTS
        return cls.with_mothers(ages, [(low + a, high + a) for a in range(0, years, ages.width)])

    @property
    def steps(self) -> int:
        return len(self.mothers)

    def bases(self, earlier: Floats, later: Floats) -> Floats:
        """Return each ratio's denominator: the mothers for children, else the cohort earlier."""
        bases = self._aged(earlier)
        bases[..., : self.steps] = self._women(later)
        return bases

    def project(self, start: Floats, ratios: Floats) -> Floats:
        """Project one interval with these ratios."""
        end = self._aged(start) * ratios
        end[..., : self.steps] = self._women(end) * ratios[..., : self.steps]
        return end

    def _aged(self, people: Floats) -> Floats:
        aged = np.zeros(people.shape)
        aged[..., self.steps :] = people[..., : -self.steps]
        aged[..., -1] += people[..., -self.steps :].sum(axis=-1)
        return aged

    def _women(self, people: Floats) -> Floats:
        return (people[..., FEMALE, :] @ self.mothers.T)[..., None, :]


def shrunk_ratios(earlier: Floats, later: Floats, interval: Interval, parents: Grouping) -> Floats:
    """Return each place's ratios, drawn toward its parent's where a cohort is very small."""
    bases = interval.bases(earlier, later)
    of_state = ratio(later.sum(axis=0), bases.sum(axis=0))
    of_parent = shrunk_ratio(parents.sum(later), parents.sum(bases), _PSEUDO_PEOPLE, of_state)
    return shrunk_ratio(later, bases, _PSEUDO_PEOPLE, parents.spread(of_parent))


def trajectory(launch: Floats, ratios: Floats, interval: Interval, steps: int) -> Floats:
    """Project by whole intervals, and fill in the steps between: (year, place, sex, age)."""
    path = [launch]
    while len(path) <= steps:
        start, end = path[-1], interval.project(path[-1], ratios)
        path += [between(start, end, at, interval.steps) for at in range(1, interval.steps)]
        path.append(end)
    return np.stack(path[: steps + 1])


def between(start: Floats, end: Floats, at: int, steps: int) -> Floats:
    """Interpolate the population `at` steps after the first of two dates `steps` apart.

    Each age group is interpolated: following a cohort would age a town's students in place.
    """
    part = at / steps
    straight = (1 - part) * start + part * end
    before, after = start.sum(axis=0), end.sum(axis=0)
    growth = np.log((after + 1) / (before + 1))
    # A large cohort passes through an age unseen, but shows as growth at the next age and
    # decline at the last. This is the curvature of the state's log cohort sizes.
    passing = part * (1 - part) * steps / 2 * np.gradient(growth, axis=-1)
    state = (before + 1) * np.exp(part * growth) - 1
    return straight * ratio(state * np.exp(passing), straight.sum(axis=0))


def follow(start: Floats, expected: Floats, planned: Floats, one_step: Interval) -> Floats:
    """Step as a trajectory does from `expected` to `planned`, but from the actual `start`."""
    bases = one_step.bases(expected, planned)
    # The first pass settles the women, and the second their children.
    end = planned
    for _ in range(2):
        end = planned * ratio(one_step.bases(start, end), bases, 1.0)
    return end


def capped_ratios(
    earlier: Floats, later: Floats, interval: Interval, caps: Caps = REPORT_CAPS
) -> Floats:
    """Return cohort-change ratios, capped for cohorts that were small at the earlier census.

    An empty cohort ages forward unchanged.
    """
    bases = interval.bases(earlier, later)
    ratios = ratio(later, bases, 1.0)
    for fewer_than, cap in caps:
        ratios = np.where(bases < fewer_than, np.minimum(ratios, cap), ratios)
    children = np.s_[..., : interval.steps]
    ratios[children] = ratio(later, bases, ratio(later.sum(axis=0), bases.sum(axis=0)))[children]
    return ratios


def estimate_ages(
    earlier: Floats,
    later: Floats,
    ages: AgeGroups,
    counties: Grouping,
    county_cells: Floats,
    years_on: int,
    caps: Caps = REPORT_CAPS,
) -> Floats:
    """Estimate town ages `years_on` after the later census, controlled to the counties'.

    This is UMDI's estimate for a census that has so far counted only children and adults.
    """
    born = ages.lower[: Interval.of(ages).steps]
    decade = Interval.with_mothers(ages, [_MOTHERS[int(age >= 5)] for age in born])
    projected = decade.project(later, capped_ratios(earlier, later, decade, caps))
    return counties.control(later + (projected - later) * years_on / CENSUS_INTERVAL, county_cells)


def control_to_counts(cells: Floats, under_age: Floats, children: Floats, adults: Floats) -> Floats:
    """Scale each town to its counts. `under_age` is the part of each cell that is children.

    Take it from the last census: in a college town few of those aged 15 to 19 are under 18.
    """

    def scaled(part: Floats, counted: Floats) -> Floats:
        people = cells * part
        # A town with nobody estimated, but somebody counted, takes the state's pattern.
        of_state = ratio(people.sum(axis=0), people.sum())
        pattern = ratio(people, people.sum(axis=_CELLS, keepdims=True), of_state)
        return pattern * counted[:, None, None]

    return scaled(under_age, children) + scaled(1 - under_age, adults)
