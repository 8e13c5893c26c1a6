"""The `new_homes` lever: fill the homes that are built, and turn people away at a cap."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import NOBODY, Floats, ratio
from projection_engine.demography.ledger import Period
from projection_engine.errors import InputError
from projection_engine.housing.model import HouseholdModel
from projection_engine.housing.new_homes import Occupants
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import NEW_HOMES_SHARES
from projection_engine.scenarios.scope import Scope

_MOST_DRAWN_AWAY = 0.5  # of those who would have stayed in another town, in one cell
_ARRIVALS = ("in_within_state", "in_other_states", "immigration")


@dataclass(frozen=True, eq=False)
class Building:
    homes: Floats  # (year, town, kind): all that stand by then
    from_within: Floats  # (year, town): the share of their residents who come from the state


def plan(model: HouseholdModel, changes: Sequence[tuple[Change, Scope]]) -> Building:
    """Homes go up evenly over a change's years, and among its towns by their households."""
    dataset = model.dataset
    size = model.households(dataset.launch, dataset.launch_year).sum(axis=(1, 2, 3)) + NOBODY
    homes = np.zeros((len(dataset.years), len(size), 2))
    within = np.zeros(homes.shape[:-1])
    for change, scope in changes:
        shares = {**{n: o.default for n, o in NEW_HOMES_SHARES.items()}, **change.to_dict()}
        by_year = np.cumsum([0, *scope.periods]) / scope.periods.sum()
        built = (change.value or 0) * np.outer(by_year, size * scope.towns / (size @ scope.towns))
        homes += built[..., None] * [1 - shares["multifamily_share"], shares["multifamily_share"]]
        within += built * shares["within_state_share"]
    return Building(homes, ratio(within, homes.sum(axis=-1)))


def fill(
    model: HouseholdModel, building: Building, at: int, period: Period, without: Floats
) -> Period:
    """Bring in movers until the homes standing at the year `at` are as full as any others.

    `without` is that year's population had nothing been built. Earlier occupants have aged, had
    children and left at their town's rates, so the movers make up what is missing.
    """
    builds = building.homes[at].sum(axis=-1) > 0
    if not builds.any():
        return period
    occupants = Occupants.of(model, building.homes[at, builds])
    wanted = occupants.heads.sum(axis=(1, 2, 3, 4))
    present = occupants.households((period.end - without)[builds]).sum(axis=(1, 2, 3, 4))
    movers = np.zeros_like(period.end)
    movers[builds] = occupants.people * (1 - present / wanted)[:, None, None]
    # More households than homes: grown children move out.
    leaving, movers = np.minimum(np.maximum(-movers, 0), _stayers(period)), np.maximum(movers, 0)

    asked = movers * building.from_within[at, :, None, None]
    drawn = _drawn_from_other_towns(model, period, asked, builds)
    from_towns = asked * ratio(drawn.sum(axis=0), asked.sum(axis=0))
    return replace(
        period,
        in_within_state=period.in_within_state + from_towns,
        out_within_state=period.out_within_state + drawn,
        in_other_states=period.in_other_states + np.maximum(movers - from_towns, 0),
        out_other_states=period.out_other_states + leaving,
        end=np.maximum(period.end + movers - drawn - leaving, 0),
    )


def turn_away(
    model: HouseholdModel, period: Period, year: int, towns: Floats, most: float, full: Floats
) -> Period:
    """Send enough of these towns' arrivals to others, not `full`, to leave `most` households."""

    def households(people: Floats) -> float:
        return float(model.households(people, year).sum(axis=(1, 2, 3)) @ towns)

    arrivals = {flow: getattr(period, flow) * towns[:, None, None] for flow in _ARRIVALS}
    everyone = np.sum(list(arrivals.values()), axis=0)
    low, high, part = 0.0, 1.0, 0.0
    over, under = households(period.end) - most, households(period.end - everyone) - most
    if over <= 0:
        return period
    for _ in range(4):  # linear but for dormitories, so a few secants are enough
        part = low + (high - low) * over / (over - under) if under < 0 else high
        miss = households(period.end - part * everyone) - most
        if abs(miss) < 0.05 or part == 1:
            break
        if miss > 0:
            low, over = part, miss
        else:
            high, under = part, miss

    counties = model.dataset.places.counties
    second_choice = np.einsum("osa,saod->dsa", counties.sum(everyone), period.destinations)
    weights = counties.control(period.in_within_state + NOBODY, second_choice + NOBODY)
    weights = (weights + 1e-9) * (1 - full[:, None, None])
    weights /= weights.sum(axis=0)
    moved = {flow: part * (weights * own.sum(axis=0) - own) for flow, own in arrivals.items()}
    flows = {flow: np.maximum(getattr(period, flow) + moved[flow], 0) for flow in moved}
    return replace(period, end=np.maximum(period.end + sum(moved.values()), 0), **flows)


def most_households(model: HouseholdModel, change: Change, scope: Scope, uncapped: Floats) -> float:
    """Those at the cap's first year, and as many more as its homes hold."""
    dataset = model.dataset
    start = dataset.first_change_year if change.start is None else change.start
    people = np.tensordot(dataset.year_weights(start), uncapped, axes=1)
    by_tenure = scope.towns @ model.households(people, int(start)).sum(axis=(2, 3))
    occupancy = ratio(by_tenure.sum(), by_tenure @ (1 / (1 - model.vacancy)), 1.0)
    return float(by_tenure.sum() + (change.cap or 0) * occupancy)


def capped_towns(caps: Sequence[Scope], at: int) -> Floats:
    full = np.max([scope.towns * (scope.periods[at] > 0) for scope in caps], axis=0)
    if full.all():
        raise InputError("A cap turns people away to other towns, so it cannot cover them all.")
    return full


def _stayers(period: Period) -> Floats:
    leavers = period.out_other_states + period.out_within_state + period.emigration
    return np.maximum(period.survivors - leavers, 0)


def _drawn_from_other_towns(
    model: HouseholdModel, period: Period, asked: Floats, builds: NDArray[np.bool_]
) -> Floats:
    """Movers come from where the building towns' movers come from already."""
    counties = model.dataset.places.counties
    senders = period.out_within_state * ~builds[:, None, None]
    flows = np.einsum("osa,saod->osad", counties.sum(senders), period.destinations)
    origins = np.einsum("osad,dsa->osa", ratio(flows, flows.sum(axis=0)), counties.sum(asked))
    drawn = senders * counties.spread(ratio(origins, counties.sum(senders)))
    return np.minimum(drawn, _MOST_DRAWN_AWAY * _stayers(period))
