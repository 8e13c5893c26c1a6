"""The Donahue Institute's gross-migration step, for regions that together make up the state.

Moves are annual rates times the years in a period, so one person can count more than once.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import at_risk, by_sex, merge_oldest, sex_shares
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.ledger import Draft
from projection_engine.methods.parts.vital import town_birth_rates, town_death_rates

MoveRates = Mapping[str, Floats]  # the columns of a table such as region_moves
# From the cohorts at the start and their survivors, to arrivals from abroad and the net.
International = Callable[[Floats, Floats], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class Vital:
    """A period's survival and fertility, which these methods hold constant."""

    survival: Floats  # (place, sex, the newborn and then each age at the start)
    fertility: Floats  # (place, age): births in the period per woman
    sex_shares: Floats


@dataclass(frozen=True, eq=False)
class Pools:
    """The people who could move in from other states, by (sex, age) at the period's start."""

    border: Floats
    distant: Floats


def averaged_with_next(by_age: Floats) -> Floats:
    """Average each age group with the next, in which its cohort spends half of a period."""
    return (by_age + np.concatenate([by_age[..., 1:], by_age[..., -1:]], axis=-1)) / 2


def as_cohorts(by_start_age: Floats) -> Floats:
    """Index people by the age group that they will reach. The newborn cohort is empty."""
    return merge_oldest(at_risk(by_start_age, np.zeros(by_start_age.shape[:-1])))


def cohort_rates(by_age: Floats) -> Floats:
    """Turn a survey's rates by age into the rates by cohort that a table of moves holds."""
    return ratio(as_cohorts(averaged_with_next(by_age)), as_cohorts(np.ones_like(by_age)))


def operational_survival(death_rates: Floats, years: int) -> Floats:
    """Return a period's survival: of the newborn, who live half of it, and then of each age."""
    survival = (1 - death_rates) ** years
    return at_risk(averaged_with_next(survival), np.sqrt(survival[..., 0]))


def regional_vital(dataset: Dataset, regions: Grouping) -> Vital:
    """Pool the towns' birth and death rates at the launch into their regions'."""

    def pooled(rates: Floats, people: Floats) -> Floats:
        return regions.sum(rates * regions.shares(people))

    death_rates = pooled(town_death_rates(dataset), dataset.launch)
    birth_rates = pooled(town_birth_rates(dataset), dataset.launch[:, FEMALE])
    return Vital(
        operational_survival(death_rates, dataset.step),
        dataset.step * birth_rates,
        sex_shares(dataset.assumptions.boys_per_girl),
    )


def pools_at(dataset: Dataset, year: int) -> Pools:
    table = dataset.grid("origin_pools")
    return Pools(table.at(year, "border"), table.at(year, "distant"))


def at_risk_of_arriving(start: Floats, pools: Pools) -> tuple[Floats, Floats]:
    """Return each region's nearby pool, which includes the other regions, and the distant one."""
    return as_cohorts(pools.border + start.sum(axis=0) - start), as_cohorts(pools.distant)


def arrivals(
    rates: MoveRates, start: Floats, pools: Pools, years: int
) -> tuple[Floats, Floats, Floats]:
    """Return arrivals from the rest of the state, the border states and the rest of the nation."""
    nearby, distant = at_risk_of_arriving(start, pools)
    from_nearby = years * rates["in_nearby"] * nearby
    within_state = from_nearby * rates["nearby_within_state"]
    return within_state, from_nearby - within_state, years * rates["in_distant"] * distant


def domestic_flows(
    rates: MoveRates, start: Floats, survivors: Floats, pools: Pools, years: int
) -> Domestic:
    """Apply the out-migration rates to the survivors, and the in-migration rates to the pools."""
    within_state, border, distant = arrivals(rates, start, pools, years)
    leaving = rates["out_other_states"] + rates["out_within_state"]
    # At student ages a rate times five can pass 1, and no more can leave than are there.
    per_rate = ratio(survivors * np.minimum(years * leaving, 1), leaving)
    return Domestic(
        in_other_states=border + distant,
        out_other_states=per_rate * rates["out_other_states"],
        in_within_state=within_state,
        out_within_state=per_rate * rates["out_within_state"],
    )


def survive(start: Floats, vital: Vital) -> Floats:
    """Return the survivors by cohort, before any births."""
    return as_cohorts(start * vital.survival[..., 1:])


def as_count(immigrants: Floats, net_totals: Floats) -> International:
    """Return international migration with the same net every period, at the immigrants' ages."""
    net = immigrants * ratio(net_totals, immigrants.sum(axis=(1, 2)))[:, None, None]
    return lambda _cohorts, _survivors: (immigrants, net)


def finish(start: Floats, settled: Floats, international: International, vital: Vital) -> Draft:
    """Add international migrants to those `settled` after domestic moves, and then their births."""
    survivors = survive(start, vital)
    immigrants, net = international(as_cohorts(start), survivors)
    net = np.maximum(net, -np.minimum(settled, survivors))
    emigration = np.clip(immigrants - net, 0, survivors)

    stayers = settled + net
    # The reports average each cohort's two rates. Averaging the women instead gives the same
    # births, and by the mother's age.
    births_by_mother = vital.fertility * averaged_with_next(stayers[:, FEMALE])
    births = by_sex(births_by_mother, vital.sex_shares)
    stayers[..., 0] = births * vital.survival[..., 0]
    return Draft(
        start=start,
        births_by_mother=births_by_mother,
        births=births,
        deaths=at_risk(start, births) * (1 - vital.survival),
        immigration=net + emigration,
        emigration=emigration,
        end=stayers,
    )


def gross_step(
    start: Floats,
    vital: Vital,
    rates: MoveRates,
    pools: Pools,
    international: International,
    years: int,
) -> tuple[Draft, Domestic]:
    """Project the regions one period, and return their draft and their domestic flows."""
    survivors = survive(start, vital)
    flows = domestic_flows(rates, start, survivors, pools, years)
    settled = np.maximum(survivors - flows.departures, 0) + flows.arrivals
    return finish(start, settled, international, vital), flows


@dataclass(frozen=True, eq=False)
class Students:
    """The college students at a period's start and end, and the share who stay on afterward."""

    start: Floats  # (place, sex, age)
    end: Floats
    stay: Floats  # by cohort: the share of those at the start who stay on, out of college


def enrolled(share: Floats, pools: Pools, state: Floats) -> Floats:
    """Return a place's students, as a fixed share of the nation's people of their age."""
    return share * (pools.border + pools.distant + state)


def college_fix(
    start: Floats, students: Students, vital: Vital, rates: MoveRates, pools: Pools, years: int
) -> tuple[Floats, Domestic]:
    """Return the cohorts after domestic moves, and the moves, with students replaced each period.

    Only other residents age in place. `rates` are those of people not in college.
    """
    studying = np.minimum(students.start, start)
    others, graduates = survive(start - studying, vital), survive(studying, vital)
    moves = domestic_flows(rates, start, others, pools, years)
    remaining = np.maximum(others - moves.departures, 0)
    to_college = np.minimum(years * rates["out_to_college"] * others, remaining)
    staying = students.stay * graduates
    settled = remaining - to_college + moves.arrivals + staying + students.end

    # The fix gives students no origin or destination, so they take those of the other movers.
    leaving = to_college + graduates - staying
    from_state = ratio(moves.in_within_state, moves.arrivals)
    to_state = ratio(moves.out_within_state, moves.departures)
    return settled, Domestic(
        in_other_states=moves.in_other_states + students.end * (1 - from_state),
        out_other_states=moves.out_other_states + leaving * (1 - to_state),
        in_within_state=moves.in_within_state + students.end * from_state,
        out_within_state=moves.out_within_state + leaving * to_state,
    )
