"""The `new_homes` lever with a `cap`: turn away the arrivals for whom there are no homes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import EPSILON, Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Period
from projection_engine.demography.step import Rates
from projection_engine.errors import InputError
from projection_engine.housing.model import HouseholdModel
from projection_engine.scenarios.timing import Timeline

_ARRIVALS = ("in_within_state", "in_other_states", "immigration")

# What caps add to each flow of arrivals: a loss for the capped towns, and a gain for the others.
Diverted = Mapping[str, Floats]


class _Cap(NamedTuple):
    """A limit on the homes that some towns add between two years."""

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
        """Return the period up to a year, with the caps applied."""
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


def _diverted(period: Period, parts: Floats, full: NDArray[np.bool_], dataset: Dataset) -> Diverted:
    """Send these shares of towns' arrivals to the towns, not `full`, that their movers choose."""
    if not parts.any():
        return {}
    counties = dataset.places.counties
    turned = {flow: getattr(period, flow) * parts[:, None, None] for flow in _ARRIVALS}
    everyone = counties.sum(np.sum(list(turned.values()), axis=0))
    second_choice = np.einsum("osa,saod->dsa", everyone, period.destinations)
    weights = counties.control(period.in_within_state + EPSILON, second_choice + EPSILON)
    weights = (weights + 1e-9) * ~full[:, None, None]
    weights /= weights.sum(axis=0)
    return {flow: weights * own.sum(axis=0) - own for flow, own in turned.items()}


def _with_diverted(period: Period, diverted: Diverted) -> Period:
    """Return a period with the diverted arrivals added to its flows and its end."""
    if not diverted:
        return period
    flows = {flow: np.maximum(getattr(period, flow) + diverted[flow], 0) for flow in diverted}
    return replace(period, end=np.maximum(period.end + sum(diverted.values()), 0), **flows)
