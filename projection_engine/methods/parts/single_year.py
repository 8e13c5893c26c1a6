"""Chain a city's migration rates by single year of age into the rates of a whole period."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints, ratio
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.model import Dataset, Grid
from projection_engine.demography.cohorts import sex_shares
from projection_engine.demography.ledger import Draft, Period
from projection_engine.demography.step import Rates, competing_hazards, step
from projection_engine.errors import InputError
from projection_engine.methods.parts.vital import town_fertility, town_survival


@dataclass(frozen=True, eq=False)
class PeriodRates:
    """A city's migration rates over a whole period, by (sex, cohort)."""

    leaving: Floats  # of the city's survivors, the share who move out at some time
    arriving: Floats  # of the rest of the nation, the share who move in and are still there
    moving_on: Floats  # of people who come evenly through the period, the share who move out


def modeled_city(dataset: Dataset) -> int:
    """Return the index of the town that city.csv marks."""
    marked = np.flatnonzero(dataset.grid("city")["modelled"])
    if len(marked) != 1:
        raise InputError(f"city.csv must mark one town with 1, and marks {len(marked)}.")
    return int(marked[0])


def ages_passed(ages: AgeGroups) -> Ints:
    """Return the age reached, by (cohort, year of age within it, year of the period).

    It is negative for those not yet born.
    """
    years = np.arange(ages.width)
    return (ages.lower[:, None] + years)[..., None] - years[::-1]


def age_shares(by_single_year: Floats, ages: AgeGroups) -> Floats:
    """Return each single year's share of its age group, on the last axis."""
    years = np.arange(by_single_year.shape[-1])
    groups = Grouping(np.minimum(years // ages.width, len(ages) - 1), len(ages))
    people = np.moveaxis(by_single_year, -1, 0)
    even = groups.shares(np.ones_like(people))
    return np.moveaxis(ratio(people, groups.spread(groups.sum(people)), even), 0, -1)


def period_rates(schedule: Grid, ages: AgeGroups) -> PeriodRates:
    """Follow each year of age through the period. No rate is smoothed, or multiplied by five."""
    passed = ages_passed(ages)
    born = passed >= 0

    def met(column: str, at: Ints) -> Floats:
        return schedule[column][:, np.clip(at, 0, schedule[column].shape[-1] - 1)]

    staying = 1 - born * met("out_rate", passed)
    from_then_on = np.cumprod(staying[..., ::-1], axis=-1)[..., ::-1]
    afterward = np.concatenate([from_then_on[..., 1:], np.ones_like(staying[..., :1])], axis=-1)

    at_start = passed[..., 0] - 1
    weights = np.where(at_start < 0, 1.0, met("share", at_start))
    weights = ratio(weights, weights.sum(axis=-1, keepdims=True), 1 / ages.width)
    return PeriodRates(
        leaving=(weights * (1 - from_then_on[..., 0])).sum(axis=-1),
        arriving=(born * met("in_rate", passed) * afterward).sum(axis=-1).mean(axis=-1),
        moving_on=(born * (1 - afterward)).sum(axis=(-2, -1)) / born.sum(axis=(-2, -1)),
    )


def city_period(
    dataset: Dataset, moves: PeriodRates, start: Floats, others: Draft, end_year: int
) -> Period:
    """Project the city alone, counting all its domestic moves as to and from other states.

    `others` gives the rest of the state, and the city's immigrants and rate of emigration.
    """
    city = modeled_city(dataset)
    at_risk_of_arriving = (
        dataset.grid("migrant_pool").at(end_year, "population")
        + others.end.sum(axis=0)
        - others.end[city]
    )
    immigration = others.immigration[[city]]
    emigrating = ratio(others.emigration[[city]], others.survivors[[city]])
    # The yearly rates also move on those who came from abroad, and spare those who went there.
    arrivals = moves.arriving * at_risk_of_arriving - moves.moving_on * immigration
    leaving = np.clip(moves.leaving - moves.moving_on * emigrating, 0, 1 - emigrating)
    away, abroad = competing_hazards(leaving, emigrating)
    rates = Rates(
        fertility=town_fertility(dataset, end_year)[[city]],
        sex_shares=sex_shares(dataset.assumptions.boys_per_girl),
        death_hazard=-np.log(town_survival(dataset, end_year)[[city]]),
        out_other_states=away,
        out_within_state=np.zeros_like(away),
        emigration=abroad,
        in_other_states=np.maximum(arrivals, 0),
        immigration=immigration,
        destinations=np.ones((*away.shape[1:], 1, 1)),
        draw=np.ones_like(away),
    )
    return step(start[[city]], rates, Grouping.each_alone(1))
