"""Move towns one period on, inside counties whose own step is known.

    end = the town's own survivors x the chance of staying + its share of the county's arrivals

Where people move most, few stay and the arrivals set the town's character: students are replaced
by students. Where few move, cohorts age in place.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints, ratio
from projection_engine.demography.gross_flows import departures_for
from projection_engine.demography.raking import fit_margins
from projection_engine.demography.step import hazard_of

# The weight on the arrivals that a town's last cohort change needs. The rest is on its share of
# the county's people. Older people's moves follow single buildings, and repeat less.
_OWN_WEIGHT, _OWN_WEIGHT_OF_OLDER, _OLDER_AGE = 2 / 3, 0.25, 65
# A cohort of this many people gives its own moves half the weight.
_HALF_WEIGHT_COHORT = 10
_MAX_ROUNDS = 60
_TOLERANCE = 0.05  # people


@dataclass(frozen=True, eq=False)
class TownMoves:
    """A period's moves across town lines, by (town, sex, cohort)."""

    leaving: Floats  # the hazard of living somewhere else at the period's end
    arrivals: Floats  # people


def estimate_moves(
    survivors: Floats, net: Floats, usual: Floats, people: Floats, counties: Grouping, ages: Ints
) -> TownMoves:
    """Split a past period's net migration into departures and arrivals, and shrink both.

    `usual` is the share who would leave at the surveyed move rates, and `people` is the
    population from which the projection starts.
    """
    end = np.maximum(survivors + net, 0)
    usual_departures = survivors * usual
    into_county = np.maximum(counties.sum(usual_departures + net), counties.sum(end * usual) / 10)
    usual_arrivals = counties.control(end * usual, into_county)
    departures = departures_for(net, usual_arrivals, usual_departures, survivors)
    arrivals = np.maximum(departures + net, 0)

    weight = np.maximum(survivors, end) / (np.maximum(survivors, end) + _HALF_WEIGHT_COHORT)
    leaving = usual + weight * (np.minimum(ratio(departures, survivors, usual), 1) - usual)
    own = weight * np.where(ages >= _OLDER_AGE, _OWN_WEIGHT_OF_OLDER, _OWN_WEIGHT)
    # Half a person keeps a cell that is empty by chance from staying empty.
    shares = own * counties.shares(arrivals) + (1 - own) * counties.shares(people + 0.5)
    return TownMoves(hazard_of(leaving), counties.control(shares, counties.sum(arrivals)))


def step_towns(
    survivors: Floats, moves: TownMoves, counties: Grouping, county_cells: Floats, totals: Floats
) -> Floats:
    """Return the towns' people at the period's end: stayers and arrivals.

    They sum to `county_cells`, and each town's total is in proportion to `totals`. Movers alone
    make up the difference: one factor for each town, and one for each of a county's cohorts,
    multiplies the arrivals and divides the hazard of leaving.
    """
    totals = counties.control(totals, county_cells.sum(axis=(1, 2)))
    factor = np.ones_like(survivors)

    def end_and_slope() -> tuple[Floats, Floats]:
        """Return the people, and their derivative with respect to the log of the factor."""
        hazard, arrivals = moves.leaving / factor, moves.arrivals * factor
        stayers = survivors * np.exp(-hazard)
        return stayers + arrivals, stayers * hazard + arrivals

    def newton_step(gap: Floats, slope: Floats) -> Floats:
        return np.exp(np.clip(ratio(gap, slope), -1, 1))

    for _ in range(_MAX_ROUNDS):
        end, slope = end_and_slope()
        gap = county_cells - counties.sum(end)
        factor *= counties.spread(newton_step(gap, counties.sum(slope)))
        end, slope = end_and_slope()
        gap = totals - end.sum(axis=(1, 2))
        if np.abs(gap).max() < _TOLERANCE:
            break
        factor *= newton_step(gap, slope.sum(axis=(1, 2)))[:, None, None]
    # What is left is a small part of a person, or more than movers can supply.
    return fit_margins(end, counties, county_cells, totals)


def usual_leaving(
    move_rates: Mapping[str, Floats], change_town_share: float, transition_factor: float, years: int
) -> Floats:
    """Return the hazard of leaving a town for elsewhere in the US, from annual move rates."""
    annual = move_rates["out_other_states"] + move_rates["out_other_counties"]
    return transition_factor * years * (annual + change_town_share * move_rates["within_county"])
