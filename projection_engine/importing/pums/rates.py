"""Compute migration rates from samples: the Donahue Institute's for regions, and Boston's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError
from projection_engine.importing.pums.samples import ABROAD, BORDER, DISTANT, OUTSIDE, Sample
from projection_engine.methods.parts.regional_gross import (
    as_cohorts,
    averaged_with_next,
    cohort_rates,
)

_COLLEGE_AGES = (15, 29)
_WITHIN = slice(None, -OUTSIDE)
WAYS = ("out", "in")
COMPARED_AGES = slice(1, -1)  # infants are not asked, and the oldest move too seldom


def average_year(samples: Sequence[Sample], dataset: Dataset) -> Floats:
    """Return the mean of one level's samples.

    Its axes are (area now, area a year ago, college, sex, age group).
    """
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
    """Return each area's rates of moving in and out, and its immigrants."""
    everyone = people.sum(axis=2)
    immigration = as_cohorts(averaged_with_next(everyone[_WITHIN, ABROAD]))
    return {**_domestic_rates(everyone, everyone), "immigration": immigration}


def college_rates(people: Floats, dataset: Dataset) -> dict[str, Floats]:
    """Return each area's share in college, and the move rates of students and others."""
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
    """Return departures per resident who could move, and arrivals per person in the pool."""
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


@dataclass(frozen=True, eq=False)
class _Counts:
    """The city's movers and their denominators in one sample, by (out or in, sex, age)."""

    movers: Floats
    at_risk: Floats  # where this sample's people lived a year ago: the city, or the rest
    residents: Floats  # where they live now
    city_share: Floats  # cuts a migration area's arrivals to the city's


def synthetic_rates(samples: Sequence[Sample], emigration: Floats) -> Floats:
    """Return the city's movers over those at risk in the same sample.

    The axes are (year, out or in, sex, age), with NaN where nobody was at risk. No survey finds
    emigrants, so they join the denominators at the given rates, by (the city or the rest of the
    nation, sex, age).
    """
    counts = map(_counts, samples)
    return np.stack([_rates(c, c.at_risk / (1 - emigration)) for c in counts])


def two_sample_rates(samples: Sequence[Sample]) -> Floats:
    """Return the movers over their cohort in the year before's sample, or else NaN."""
    by_year = {sample.year: sample for sample in samples}
    rates = []
    for sample in samples:
        counts, earlier = _counts(sample), by_year.get(sample.year - 1)
        cohorts = np.zeros_like(counts.residents)
        # Vintages of one level have the same area for the city. Others are no denominator.
        if earlier and earlier.vintage.level == sample.vintage.level:
            residents = _counts(earlier).residents
            cohorts[..., 1:] = residents[..., :-1]
            cohorts[..., -1] += residents[..., -1]
        rates.append(_rates(counts, cohorts))
    return np.stack(rates)


def crude_rates(sample: Sample) -> Floats:
    """Return the moves out of and into the city's migration area, per resident, in the US."""
    counts = _counts(sample)
    return ratio(counts.movers.sum(axis=(1, 2)), counts.residents[0].sum())


def mean_over_years(rates: Floats, otherwise: Floats | float = 0.0) -> Floats:
    """Return the plain mean of the years that have a rate.

    Infants have had half a year to move, so they get half of the next age's rate.
    """
    years = np.isfinite(rates).sum(axis=0).astype(np.float64)
    mean = ratio(np.nansum(rates, axis=0), years, otherwise)
    mean[..., 0] = mean[..., 1] / 2
    return mean


def deviations(synthetic: Floats, two_sample: Floats) -> tuple[Floats, Floats, Floats]:
    """Return how many years have both kinds of rate, and each kind's standard deviation."""
    both = np.isfinite(synthetic) & np.isfinite(two_sample)
    years = both.sum(axis=0).astype(np.float64)

    def deviation(rates: Floats) -> Floats:
        known = np.where(both, rates, 0)
        squares = (both * (known - ratio(known.sum(axis=0), years)) ** 2).sum(axis=0)
        return np.sqrt(ratio(squares, years - 1))

    return years, deviation(synthetic), deviation(two_sample)


def _counts(sample: Sample) -> _Counts:
    area = sample.vintage.place_of_migpuma[sample.vintage.city_migpuma]
    people = sample.people.sum(axis=2)
    domestic = people[:, :ABROAD]
    stayers, lived_here, live_here = domestic[area, area], domestic[:, area], people[area]
    were_here, are_here = lived_here.sum(axis=0), live_here.sum(axis=0)
    return _Counts(
        movers=np.stack([were_here - stayers, domestic[area].sum(axis=0) - stayers]),
        at_risk=np.stack([were_here, domestic.sum(axis=(0, 1)) - were_here]),
        residents=np.stack([are_here, people.sum(axis=(0, 1)) - are_here]),
        city_share=np.stack([np.ones_like(are_here), ratio(sample.city, are_here)]),
    )


def _rates(counts: _Counts, denominators: Floats) -> Floats:
    return ratio(counts.movers * counts.city_share, denominators, np.nan)
