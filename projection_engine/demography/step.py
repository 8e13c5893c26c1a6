"""One cohort-component step with gross migration, and the rates that a period implies."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import EPSILON, Floats, Grouping, ratio
from projection_engine.demography.cohorts import at_risk, by_sex, mean_women, merge_oldest
from projection_engine.demography.ledger import Period

_ALMOST_ALL = 1 - 1e-14  # keeps the hazard finite where a whole cohort leaves
_NEWBORN, _ALL = slice(0, 1), slice(None)


@dataclass(frozen=True, eq=False)
class Rates:
    """The rates that drive one period. Hazards are for the whole period; arrivals are people."""

    fertility: Floats  # (place, age): births in the period per woman
    sex_shares: Floats  # (place, sex)
    death_hazard: Floats  # like Period.deaths
    out_other_states: Floats  # this and the next two are competing hazards on survivors
    out_within_state: Floats
    emigration: Floats
    in_other_states: Floats
    immigration: Floats
    destinations: Floats  # like Period.destinations
    draw: Floats  # each place's share of its county's arrivals from within the state


def step(start: Floats, rates: Rates, counties: Grouping) -> Period:
    """Project one period: deaths, then migration, then births, and return its accounts."""
    alive = at_risk(start, np.zeros(start.shape[:-1]))
    dying = _probability(rates.death_hazard)
    deaths = alive * dying
    alive -= deaths
    moves = _migrate(merge_oldest(alive), rates, counties, _ALL)

    # Births need the women who end the period here, so the newborn follow everyone else.
    births_by_mother = rates.fertility * mean_women(start, moves["end"])
    births = by_sex(births_by_mother, rates.sex_shares)
    deaths[..., 0] = births * dying[..., 0]
    infants = (births - deaths[..., 0])[..., None]
    for term, people in _migrate(infants, rates, counties, _NEWBORN).items():
        moves[term][..., _NEWBORN] = people

    return Period(
        start=start,
        births_by_mother=births_by_mother,
        births=births,
        deaths=deaths,
        in_other_states=rates.in_other_states,
        immigration=rates.immigration,
        destinations=rates.destinations,
        **moves,
    )


def _migrate(survivors: Floats, rates: Rates, counties: Grouping, ages: slice) -> dict[str, Floats]:
    """Move the survivors of these ages, and return the flows and the end population.

    It works in place where it can: for thousands of places, fresh memory costs more than the
    arithmetic.
    """
    to_states = rates.out_other_states[..., ages]
    to_towns = rates.out_within_state[..., ages]
    abroad = rates.emigration[..., ages]
    hazard = to_states + to_towns
    hazard += abroad
    leavers = _probability(hazard)
    leavers *= survivors
    end = survivors - leavers
    per_hazard = np.divide(leavers, np.maximum(hazard, 1e-300, out=hazard), out=leavers)

    movers = per_hazard * to_towns
    origins = np.moveaxis(counties.sum(movers), 0, -1)[..., None, :]
    by_county = np.moveaxis((origins @ rates.destinations[:, ages])[..., 0, :], -1, 0)
    arrivals = counties.spread(np.ascontiguousarray(by_county))
    arrivals *= rates.draw[..., ages]
    for newcomers in (arrivals, rates.in_other_states[..., ages], rates.immigration[..., ages]):
        end += newcomers
    return {
        "out_other_states": np.multiply(per_hazard, to_states, out=hazard),
        "out_within_state": movers,
        "emigration": np.multiply(per_hazard, abroad, out=per_hazard),
        "in_within_state": arrivals,
        "end": end,
    }


def _probability(hazard: Floats) -> Floats:
    """Return the probability of an event with this hazard: 1 - exp(-hazard)."""
    probability = -hazard
    return np.negative(np.expm1(probability, out=probability), out=probability)


def hazard_of(probability: Floats) -> Floats:
    """Return the hazard that gives this probability."""
    return -np.log1p(-np.minimum(probability, _ALMOST_ALL))


def competing_hazards(*probabilities: Floats) -> list[Floats]:
    """Return the hazards that, acting together, give each of these probabilities."""
    total = np.sum(probabilities, axis=0)
    per_probability = ratio(hazard_of(total), total, 1.0)
    return [probability * per_probability for probability in probabilities]


def implied_rates(period: Period, counties: Grouping) -> Rates:
    """Return the rates under which `step` gives this period back."""

    def rate(events: Floats, exposed: Floats) -> Floats:
        # A scenario may put people in an empty cell: they take the county's rate, or the state's.
        of_state = ratio(events.sum(axis=0), exposed.sum(axis=0))
        of_county = ratio(counties.sum(events), counties.sum(exposed), of_state)
        return ratio(events, exposed, counties.spread(of_county))

    survivors = period.survivors
    to_states, to_towns, abroad = competing_hazards(
        rate(period.out_other_states, survivors),
        rate(period.out_within_state, survivors),
        rate(period.emigration, survivors),
    )
    births = period.births + EPSILON
    return Rates(
        fertility=rate(period.births_by_mother, mean_women(period.start, period.end)),
        sex_shares=births / births.sum(axis=-1, keepdims=True),
        death_hazard=hazard_of(rate(period.deaths, at_risk(period.start, period.births))),
        out_other_states=to_states,
        out_within_state=to_towns,
        emigration=abroad,
        in_other_states=period.in_other_states,
        immigration=period.immigration,
        destinations=period.destinations,
        draw=counties.shares(period.in_within_state),
    )
