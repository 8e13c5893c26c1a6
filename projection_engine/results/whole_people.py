"""A ledger rounded once, by town. Every table and chart is a sum of these numbers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints
from projection_engine.demography.ledger import Ledger
from projection_engine.demography.rounding import apportion, largest_remainder, round_towns

_CELLS = (-2, -1)


@dataclass(frozen=True, eq=False)
class WholePeople:
    ledger: Ledger
    counties: Grouping

    @cached_property
    def totals(self) -> Ints:
        """(year, town)"""
        return round_towns(self.ledger.population.sum(axis=_CELLS), self.counties)

    @cached_property
    def population(self) -> Ints:
        """(year, town, sex, age)"""
        exact = self.ledger.population
        cells = exact.reshape(*exact.shape[:2], -1)
        return largest_remainder(cells, self.totals).reshape(exact.shape)

    @cached_property
    def components(self) -> dict[str, Ints]:
        """Each by (period, town), in the order of the ledger's identity."""
        start, end = self.totals[:-1], self.totals[1:]
        births = round_towns(self.ledger.stack("births").sum(axis=-1), self.counties)
        deaths = self._rounded(self._exact("deaths"))
        within = self._net_within_up_to_age[..., -1]
        international = self._rounded(self._exact("immigration") - self._exact("emigration"))
        net = end - start - births + deaths - within - international

        # Arrivals take up the rounding, unless there are none to take it up.
        leaving = self._rounded(self._exact("out_other_states"))
        arrive = self._exact("in_other_states").sum(axis=-1) > 0
        arriving = np.maximum(np.where(arrive, net + leaving, 0), np.maximum(net, 0))
        return {
            "start": start,
            "births": births,
            "deaths": deaths,
            "in_other_states": arriving,
            "out_other_states": arriving - net,
            "net_within_state": within,
            "net_international": international,
            "end": end,
        }

    @cached_property
    def flows(self) -> dict[str, Ints]:
        """The flows across the state's border, each by (period, town, age)."""
        net = self.components["net_international"]
        immigrants = np.maximum(self._rounded(self._exact("immigration")), net)
        totals = {
            "in_other_states": self.components["in_other_states"],
            "out_other_states": self.components["out_other_states"],
            "immigration": immigrants,
            "emigration": immigrants - net,
        }
        return {flow: apportion(self._exact(flow), total) for flow, total in totals.items()}

    @cached_property
    def net_within_state(self) -> Ints:
        """(period, town, age); zero over all towns at every age."""
        return np.diff(self._net_within_up_to_age, axis=-1, prepend=0)

    @cached_property
    def _net_within_up_to_age(self) -> Ints:
        # Rounding running totals keeps both margins: each age's sum, and each town's.
        net = self._exact("in_within_state") - self._exact("out_within_state")
        running = net.cumsum(axis=-1).swapaxes(1, 2)
        zero = np.zeros(running.shape[:-1], dtype=np.int64)
        return largest_remainder(running, zero).swapaxes(1, 2)

    def _exact(self, term: str) -> Floats:
        """(period, town, age)"""
        by_sex = self.ledger.stack(term)
        return by_sex[:, :, 0] + by_sex[:, :, 1]

    def _rounded(self, by_age: Floats) -> Ints:
        return round_towns(by_age.sum(axis=-1), self.counties)
