"""The `new_homes` lever: fill the homes that are built, and turn people away at a cap."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import NOBODY, Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Period
from projection_engine.demography.step import Rates
from projection_engine.errors import InputError
from projection_engine.housing.model import HouseholdModel
from projection_engine.housing.new_homes import Built, Occupants
from projection_engine.scenarios.levers import NEW_HOMES_SHARES
from projection_engine.scenarios.scope import Scoped
from projection_engine.scenarios.timing import Timeline

_MOST_DRAWN_AWAY = 0.5  # of those who would have stayed in another town, in one cell
_ARRIVALS = ("in_within_state", "in_other_states", "immigration")

# What caps add to each flow of arrivals: a loss for the capped towns, and a gain for the others.
Diverted = Mapping[str, Floats]


class _Cap(NamedTuple):
    start: int
    end: int
    homes: float
    towns: Floats


class CappedTimeline(Timeline):
    """Another timeline's rates, with arrivals turned away wherever a cap is reached."""

    def __init__(self, source: Timeline, model: HouseholdModel) -> None:
        super().__init__(source.dataset, source.baseline, source.base_rates, source.scoped)
        self.source, self.model = source, model
        first, last = self.dataset.first_change_year, self.dataset.years[-1]
        caps = [
            _Cap(round(change.start or first), round(change.end or last), change.cap, scope.towns)
            for change, scope in source.scoped
            if change.cap is not None
        ]
        # A town's own cap comes before its county's, which then has less to turn away.
        self._caps = sorted(caps, key=lambda cap: cap.towns.sum())
        self._by_tenure: dict[int, Floats] = {}
        self._diverted_by_ended: dict[int, Diverted] = {}

    def rates_until(self, year: int) -> Rates:
        return self.source.rates_until(year)

    def until(self, year: int) -> Period:
        return self._capped(year)

    def _capped(self, year: int) -> Period:
        """Apply the caps in force in `year`. Those whom an ended cap turned away stay away."""
        period = super().until(year)
        diverted: Diverted = {}
        period_start = self.dataset.years[self.dataset.period_of(year)]
        if ended := [cap.end for cap in self._caps if period_start < cap.end < year]:
            if max(ended) not in self._diverted_by_ended:
                self._capped(max(ended))
            diverted = self._diverted_by_ended[max(ended)]
            period = _with_diverted(period, diverted)
        in_force = [cap for cap in self._caps if cap.start < year <= cap.end]
        ending = [cap.towns for cap in self._caps if cap.end == year]
        if not in_force:
            if ending:
                self._diverted_by_ended[year] = diverted
            return period

        full = np.any([cap.towns for cap in in_force], axis=0)
        if full.all():
            raise InputError("A cap turns people away to other towns, so it cannot cover them all.")
        parts = self._parts_turned_away(period, year, in_force)
        if ending:
            for_good = _diverted(period, parts * np.any(ending, axis=0), full, self.dataset)
            flows = {*diverted, *for_good}
            self._diverted_by_ended[year] = {
                flow: diverted.get(flow, 0) + for_good.get(flow, 0 * period.end) for flow in flows
            }
        return _with_diverted(period, _diverted(period, parts, full, self.dataset))

    def _parts_turned_away(self, period: Period, year: int, caps: Sequence[_Cap]) -> Floats:
        """Return the share of each town's arrivals that the caps have no homes for."""
        arrivals = sum(getattr(period, flow) for flow in _ARRIVALS)

        def households(parts: Floats) -> Floats:
            people = period.end - parts[:, None, None] * arrivals
            return self.model.households(people, year).sum(axis=(1, 2, 3))

        low, high = np.zeros(len(period.end)), np.ones(len(period.end))
        most, fewest = households(low), households(high)
        wanted = most
        for cap in caps:
            by_tenure = self._households(cap.start)
            own = cap.towns @ by_tenure
            occupancy = ratio(own.sum(), own @ (1 / (1 - self.model.vacancy)), 1.0)
            excess = cap.towns @ wanted - own.sum() - cap.homes * occupancy
            # Towns give up the same share of what they have gained, so none loses a home.
            gained = cap.towns * np.maximum(wanted - np.maximum(by_tenure.sum(axis=1), fewest), 0)
            wanted = wanted - gained * np.clip(ratio(excess, gained.sum()), 0, 1)

        over, under, parts = most - wanted, fewest - wanted, low
        for _ in range(4):  # linear but for dormitories, so a few secants are enough
            parts = low + (high - low) * ratio(over, over - under)
            miss = households(parts) - wanted
            if np.abs(miss).max() < 0.05:
                break
            low, over = np.where(miss > 0, parts, low), np.where(miss > 0, miss, over)
            high, under = np.where(miss > 0, high, parts), np.where(miss > 0, under, miss)
        return parts

    def _households(self, year: int) -> Floats:
        """Return a year's households by (town, tenure)."""
        if year not in self._by_tenure:
            self._by_tenure[year] = self.model.households(self.people(year), year).sum(axis=(2, 3))
        return self._by_tenure[year]


class BuildingTimeline(CappedTimeline):
    """Another timeline, with movers who keep the new homes as full as any others.

    Earlier occupants have aged, had children and left at their town's rates, so the movers make up
    what is missing.
    """

    def __init__(self, source: Timeline, model: HouseholdModel) -> None:
        super().__init__(source, model)
        self.homes, self._from_within = _plan(model, source.scoped)
        if any(cap.towns @ self.homes[-1].sum(axis=-1) for cap in self._caps):
            raise InputError("A town cannot have both new homes and a cap. Keep one of the two.")

    def built(self, year: int) -> Built:
        """Return the homes that stand in a year, and the people whom they add to their towns."""
        homes = self.homes[year - self.dataset.launch_year]
        added = self.people(year) - self.source.people(year)
        builds = homes.any(axis=-1)
        added = added * builds[:, None, None]
        heads = Occupants.of(self.model, homes).households(added)
        single, multi = np.moveaxis(heads.sum(axis=(-2, -1)) / (1 - self.model.vacancy), 1, 0)
        by_structure = np.stack([single, multi / 3, multi / 3, multi / 3], axis=-1)
        return Built(by_structure, heads.sum(axis=1), added)

    def until(self, year: int) -> Period:
        period, at = super().until(year), year - self.dataset.launch_year
        builds = self.homes[at].sum(axis=-1) > 0
        if not builds.any():
            return period
        occupants = Occupants.of(self.model, self.homes[at, builds])
        wanted = occupants.heads.sum(axis=(1, 2, 3, 4))
        added = period.end - self.source.people(year)
        present = occupants.households(added[builds]).sum(axis=(1, 2, 3, 4))
        movers = np.zeros_like(period.end)
        movers[builds] = occupants.people * (1 - present / wanted)[:, None, None]
        # More households than homes: grown children move out.
        leaving = np.minimum(np.maximum(-movers, 0), _stayers(period))
        movers = np.maximum(movers, 0)

        asked = movers * self._from_within[at, :, None, None]
        drawn = _drawn_from_other_towns(self.model, period, asked, builds)
        from_towns = asked * ratio(drawn.sum(axis=0), asked.sum(axis=0))
        return replace(
            period,
            in_within_state=period.in_within_state + from_towns,
            out_within_state=period.out_within_state + drawn,
            in_other_states=period.in_other_states + np.maximum(movers - from_towns, 0),
            out_other_states=period.out_other_states + leaving,
            end=np.maximum(period.end + movers - drawn - leaving, 0),
        )


def _plan(model: HouseholdModel, scoped: Scoped) -> tuple[Floats, Floats]:
    """Spread homes evenly over a change's years, and among its towns by their households.

    Return the homes standing by (single year, town, kind), and the share of their residents who
    come from within the state.
    """
    dataset = model.dataset
    size = model.households(dataset.launch, dataset.launch_year).sum(axis=(1, 2, 3)) + NOBODY
    homes = np.zeros((dataset.years[-1] - dataset.launch_year + 1, len(size), 2))
    within = np.zeros(homes.shape[:-1])
    for change, scope in scoped:
        if change.lever != "new_homes" or not change.value:
            continue
        shares = {**{n: o.default for n, o in NEW_HOMES_SHARES.items()}, **change.to_dict()}
        by_town = size * scope.towns / (size @ scope.towns)
        built = change.value * np.outer(scope.effect / scope.effect[-1], by_town)
        homes += built[..., None] * [1 - shares["multifamily_share"], shares["multifamily_share"]]
        within += built * shares["within_state_share"]
    return homes, ratio(within, homes.sum(axis=-1))


def _diverted(period: Period, parts: Floats, full: NDArray[np.bool_], dataset: Dataset) -> Diverted:
    """Send these shares of towns' arrivals to the towns, not `full`, that their movers choose."""
    if not parts.any():
        return {}
    counties = dataset.places.counties
    turned = {flow: getattr(period, flow) * parts[:, None, None] for flow in _ARRIVALS}
    everyone = counties.sum(np.sum(list(turned.values()), axis=0))
    second_choice = np.einsum("osa,saod->dsa", everyone, period.destinations)
    weights = counties.control(period.in_within_state + NOBODY, second_choice + NOBODY)
    weights = (weights + 1e-9) * ~full[:, None, None]
    weights /= weights.sum(axis=0)
    return {flow: weights * own.sum(axis=0) - own for flow, own in turned.items()}


def _with_diverted(period: Period, diverted: Diverted) -> Period:
    if not diverted:
        return period
    flows = {flow: np.maximum(getattr(period, flow) + diverted[flow], 0) for flow in diverted}
    return replace(period, end=np.maximum(period.end + sum(diverted.values()), 0), **flows)


def _stayers(period: Period) -> Floats:
    return np.maximum(period.end - sum(getattr(period, flow) for flow in _ARRIVALS), 0)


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
