"""Fit gross domestic flows to a known net migration."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio
from projection_engine.demography.fitting import share_out, top_up
from projection_engine.demography.raking import report_miss

_MAX_ROUNDS = 20_000
_MAX_SHARE_LEAVING = 0.95
_MIN_FLOW = 1e-9  # so that any net can be reached by scaling


@dataclass(frozen=True, eq=False)
class Domestic:
    """Moves across the borders of places that together make up the state."""

    in_other_states: Floats
    out_other_states: Floats
    in_within_state: Floats
    out_within_state: Floats

    @property
    def arrivals(self) -> Floats:
        return self.in_other_states + self.in_within_state

    @property
    def departures(self) -> Floats:
        return self.out_other_states + self.out_within_state


def transitions(annual_rate: Floats, years: int, transition_factor: float) -> Floats:
    """Return the share who live elsewhere after some years.

    The annual rate is used as a hazard, since annual rates summed could pass 1.
    """
    return -np.expm1(-transition_factor * years * annual_rate)


def fit_to_net(prior: Domestic, net: Floats, present: Floats) -> Domestic:
    """Adjust the flows until each place has its net, and moves within the state cancel."""
    in_states, out_states = prior.in_other_states + _MIN_FLOW, prior.out_other_states + _MIN_FLOW
    in_within, out_within = prior.in_within_state, prior.out_within_state
    for _ in range(30):
        balance = np.sqrt(ratio(out_within.sum(axis=0), in_within.sum(axis=0), 1.0))
        in_within, out_within = in_within * balance, ratio(out_within, balance)
        arrivals, departures = in_states + in_within, out_states + out_within
        leaving = departures_for(net, arrivals, departures, present)
        up, down = ratio(np.maximum(leaving + net, 0), arrivals), ratio(leaving, departures)
        in_states, in_within = in_states * up, in_within * up
        out_states, out_within = out_states * down, out_within * down

    # Movers still without a counterpart in the state must have crossed its border.
    matched = np.minimum(in_within.sum(axis=0), out_within.sum(axis=0))
    in_kept = in_within * np.minimum(ratio(matched, in_within.sum(axis=0)), 1)
    out_kept = out_within * np.minimum(ratio(matched, out_within.sum(axis=0)), 1)
    return Domestic(
        in_states + (in_within - in_kept), out_states + (out_within - out_kept), in_kept, out_kept
    )


def share_among_towns(
    flows: Domestic,
    parents: Grouping,
    net: Floats,
    present: Floats,
    local_movers: Floats,
    mobility: Floats | float = 1.0,
    interstate: Floats | float = 1.0,
) -> Domestic:
    """Give towns their parents' flows, plus the moves among them that their own nets need.

    `mobility` is how often each town's people move, and `interstate` how often they move between
    states, both against others of their age.
    """
    settled = np.maximum(present + net, 0)
    local = parents.sum(local_movers)
    arrivals = parents.control(settled * mobility, flows.arrivals + local)
    departures = parents.control(present * mobility, flows.departures + local)
    departures = departures_for(net, arrivals, departures, present)
    departures = top_up(departures, present, parents, flows.departures)
    arrivals = np.maximum(departures + net, 0)

    def across_state_line(movers: Floats, by_parent: Floats) -> Floats:
        return share_out(by_parent, movers * interstate / mobility, movers, parents)

    in_states = across_state_line(arrivals, flows.in_other_states)
    out_states = across_state_line(departures, flows.out_other_states)
    return Domestic(
        in_states,
        out_states,
        np.maximum(arrivals - in_states, 0),
        np.maximum(departures - out_states, 0),
    )


def fit_destinations(seed: Floats, leaving: Floats, arriving: Floats) -> Floats:
    """Return shares by (sex, cohort, from, to) that turn counties' leavers into their arrivals.

    This keeps the column factors, which `rake` does not, so that a county with no leavers in the
    baseline still has destinations for those that a scenario gives it.
    """
    rows, columns = np.moveaxis(leaving, 0, -1), np.moveaxis(arriving, 0, -1)
    seed = seed + 1e-6
    pull = np.ones_like(columns)
    for _ in range(_MAX_ROUNDS):
        reach = np.maximum((seed @ pull[..., None])[..., 0], 1e-300)
        reached = ((rows / reach)[..., None, :] @ seed)[..., 0, :] * pull
        if np.abs(reached - columns).max() <= 1e-13 * max(columns.max(), 1e4):
            break
        pull = pull * ratio(columns, reached, 1.0)
    else:
        report_miss(float(np.abs(reached - columns).max()), _MAX_ROUNDS)
    shares = seed * pull[..., None, :]
    return ratio(shares, shares.sum(axis=-1, keepdims=True), 1 / shares.shape[-1])


def departures_for(net: Floats, arrivals: Floats, departures: Floats, present: Floats) -> Floats:
    """Return the departures that give `net`, if one factor raises arrivals and lowers them."""
    scaled = (np.sqrt(net**2 + 4 * arrivals * departures) - net) / 2
    return np.maximum(np.minimum(scaled, _MAX_SHARE_LEAVING * present), np.maximum(-net, 0))
