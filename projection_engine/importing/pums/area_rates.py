"""The Donahue Institute's rates for regions: all movers, and those in and out of college."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError
from projection_engine.importing.pums.geography import ABROAD, BORDER, DISTANT, OUTSIDE
from projection_engine.importing.pums.samples import Sample
from projection_engine.methods.parts.regional_gross import (
    as_cohorts,
    averaged_with_next,
    cohort_rates,
)

_COLLEGE_AGES = (15, 29)
_WITHIN = slice(None, -OUTSIDE)


def average_year(samples: Sequence[Sample], dataset: Dataset) -> Floats:
    """The mean of one level's samples, by (area now, area a year ago, college, sex, age group)."""
    return np.stack([_by_area(sample, dataset) for sample in samples]).mean(axis=0)


def _by_area(sample: Sample, dataset: Dataset) -> Floats:
    vintage = sample.vintage
    slugs = [area.slug for area in dataset.places.at_level(vintage.level)]
    if set(slugs) != set(vintage.areas):
        raise InputError(f"This dataset's {vintage.level} areas are not those that PUMAs make up.")
    members = np.zeros((len(slugs) + OUTSIDE, len(vintage.migpumas) + OUTSIDE))
    members[_WITHIN, _WITHIN] = [np.isin(vintage.migpumas, vintage.areas[slug]) for slug in slugs]
    members[-OUTSIDE:, -OUTSIDE:] = np.eye(OUTSIDE)
    people = np.add.reduceat(sample.people, dataset.ages.lower, axis=-1)
    return np.einsum("rn,qb,nbcsa->rqcsa", members, members, people, optimize=True)


def move_rates(people: Floats) -> dict[str, Floats]:
    everyone = people.sum(axis=2)
    immigration = as_cohorts(averaged_with_next(everyone[_WITHIN, ABROAD]))
    return {**_domestic_rates(everyone, everyone), "immigration": immigration}


def college_rates(people: Floats, dataset: Dataset) -> dict[str, Floats]:
    everyone = people.sum(axis=2)
    students = people[:, :, 1] * dataset.ages.coverage(*_COLLEGE_AGES)
    others = everyone - students
    to_college = sum(_departures(students))
    return {
        "enrolled": ratio(students.sum(axis=1)[_WITHIN], everyone.sum(axis=(0, 1))),
        "out_to_college": _per(np.asarray(to_college), others.sum(axis=1)[_WITHIN]),
        **_domestic_rates(others, everyone),
    }


def _domestic_rates(people: Floats, everyone: Floats) -> dict[str, Floats]:
    """Departures are per resident of the kind that moves, and arrivals per person in the pool."""
    residents, pools = people.sum(axis=1)[_WITHIN], everyone.sum(axis=1)
    nearby = pools[BORDER] + pools[_WITHIN].sum(axis=0) - pools[_WITHIN]
    to_states, to_areas = _departures(people)
    from_areas = _per(_between_areas(people).sum(axis=1), nearby)
    from_nearby = from_areas + _per(people[_WITHIN, BORDER], nearby)
    return {
        "out_other_states": _per(to_states, residents),
        "out_within_state": _per(to_areas, residents),
        "in_nearby": from_nearby,
        "in_distant": _per(people[_WITHIN, DISTANT], pools[DISTANT]),
        "nearby_within_state": ratio(from_areas, from_nearby),
    }


def _departures(people: Floats) -> tuple[Floats, Floats]:
    return people[-OUTSIDE:, _WITHIN].sum(axis=0), _between_areas(people).sum(axis=0)


def _between_areas(people: Floats) -> Floats:
    within = people[_WITHIN, _WITHIN]
    return within * (1 - np.eye(len(within)))[..., None, None]


def _per(movers: Floats, people: Floats) -> Floats:
    # The denominator is those who live there now, whom a thin sample's leavers can outnumber.
    return cohort_rates(np.minimum(ratio(movers, people), 1))
