"""Gross migration in which students are replaced each period, and only other residents age."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.demography.gross_flows import Domestic
from projection_engine.methods.parts.regional_gross import (
    MoveRates,
    Pools,
    Vital,
    domestic_flows,
    survive,
)


@dataclass(frozen=True, eq=False)
class Students:
    start: Floats  # (place, sex, age)
    end: Floats
    stay: Floats  # by cohort: the share of those at the start who stay on, out of college


def enrolled(share: Floats, pools: Pools, state: Floats) -> Floats:
    """A place's students are a fixed share of the nation's people of their age."""
    return share * (pools.border + pools.distant + state)


def college_fix(
    start: Floats, students: Students, vital: Vital, rates: MoveRates, pools: Pools, years: int
) -> tuple[Floats, Domestic]:
    """The cohorts after domestic moves, and the moves. `rates` are of people not in college."""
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
