"""Step the towns through a scenario, to the end of each period or to any year inside one.

A year's people depend only on what the scenario does up to that year. The period is stepped from
its start twice: with each change's exposure so far, and with none. The difference is added to the
straight line that holds without the changes. At the period's end, that is the ordinary step.
"""

from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from itertools import compress, groupby

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import FLOWS, Ledger, Period
from projection_engine.demography.step import Rates, step
from projection_engine.scenarios.effects import EFFECTS, PeriodChange
from projection_engine.scenarios.scenario import in_change
from projection_engine.scenarios.scope import Scoped

_EVENTS = ("births_by_mother", "births", "deaths", *FLOWS)
_MAX_RATES_KEPT = 8
# Each span applies every change again. More overlapping changes than this share one span.
_MAX_TIMED_APART = 20


class Timeline:
    """The towns' people in every year, under the changes to rates. Call `run` first."""

    def __init__(
        self, dataset: Dataset, baseline: Ledger, base_rates: Sequence[Rates], scoped: Scoped
    ) -> None:
        self.dataset, self.baseline, self.base_rates = dataset, baseline, base_rates
        self.scoped = scoped
        self.periods: list[Period] = []
        self.rates: list[Rates] = []
        self._people: dict[int, Floats] = {dataset.launch_year: dataset.launch}
        self._rates: dict[int, Rates] = {}
        self._unchanged: dict[int, Period] = {}

    def run(self) -> None:
        """Step through the periods in turn."""
        for year in self.dataset.years[1:]:
            self.periods.append(self.until(year))
            self.rates.append(self.rates_until(year))
            self._people[year] = self.periods[-1].end

    def people(self, year: int) -> Floats:
        """Return a year's people by (town, sex, age)."""
        if year not in self._people:
            self._people[year] = self.until(year).end
        return self._people[year]

    def known_ages(self, year: int, room: Floats | None) -> Floats | None:
        """Return the people whose single years of age are known, or None if there are none.

        Changes to rates give none. The timeline with new homes overrides this.
        """
        return None

    def until(self, year: int) -> Period:
        """Return the part of a period that runs from its start to `year`."""
        dataset, at = self.dataset, self.dataset.period_of(year)
        start, rates = self.people(dataset.years[at]), self.rates_until(year)
        if rates is self.base_rates[at]:
            changed = self.unchanged(at)
        else:
            changed = step(start, rates, dataset.places.counties)
        to_come = (dataset.years[at + 1] - year) / dataset.step
        if not to_come:
            return changed
        usual = self.unchanged(at)
        terms = {term: getattr(changed, term) - to_come * getattr(usual, term) for term in _EVENTS}
        terms["end"] = changed.end - to_come * (usual.end - start)
        return replace(changed, **{term: np.maximum(values, 0) for term, values in terms.items()})

    def unchanged(self, at: int) -> Period:
        """Return a period as it would be if no change acted in it."""
        start, base = self.people(self.dataset.years[at]), self.baseline.periods[at]
        if np.array_equal(start, base.start):
            return base
        if at not in self._unchanged:
            self._unchanged[at] = step(start, self.base_rates[at], self.dataset.places.counties)
        return self._unchanged[at]

    def rates_until(self, year: int) -> Rates:
        """Return a period's rates, with each change counted for its years up to `year`."""
        at = self.dataset.period_of(year)
        if year == self.dataset.years[at + 1] and at < len(self.rates):
            return self.rates[at]
        if (rates := self._rates.get(year)) is None:
            if len(self._rates) >= _MAX_RATES_KEPT:
                self._rates.clear()
            rates = self._rates[year] = self._changed_rates(at, year)
        return rates

    def _changed_rates(self, at: int, year: int) -> Rates:
        """Apply the changes that act between the start of period `at` and `year`."""
        dataset = self.dataset
        first, last = at * dataset.step, year - dataset.launch_year
        exposures = {
            index: np.diff(scope.effect[first : last + 1])
            for index, (change, scope) in enumerate(self.scoped)
            if change.lever in EFFECTS and scope.effect[last] > scope.effect[first]
        }
        rates, groups = self.base_rates[at], self._overlapping(exposures)
        spans = {first: _spans({i: exposures[i] for i in group}) for first, group in groups.items()}
        # Changes that overlap all through a period can simply keep their order.
        spans = {first: own for first, own in spans.items() if own[0][0] < dataset.step}
        grouped = {index for first in spans for index in groups[first]}
        for index, exposure in exposures.items():
            if index in spans:
                parts = [(n / dataset.step, self._apply(rates, at, s)) for n, s in spans[index]]
                rates = _weighted(rates, parts)
            elif index not in grouped:
                rates = self._apply(rates, at, {index: exposure.sum() / dataset.step})
        return rates

    def _overlapping(self, indices: Iterable[int]) -> dict[int, list[int]]:
        """Group the changes that share a lever and a town with another, by each group's first.

        They combine only in the years that they share, so they cannot each count pro rata.
        """
        by_lever: dict[str, list[int]] = {}
        for index in indices:
            by_lever.setdefault(self.scoped[index][0].lever, []).append(index)
        groups = []
        for own in (own for own in by_lever.values() if len(own) > 1):
            towns = np.stack([self.scoped[index][1].towns for index in own])
            shares_a_town = towns @ (towns.sum(axis=0) > 1) > 0
            groups.append(list(compress(own, shares_a_town)))
        return {group[0]: group for group in groups if group}

    def _apply(self, rates: Rates, at: int, strengths: dict[int, float]) -> Rates:
        """Apply some changes in order. `strengths` are by position in the scenario."""
        start = self.people(self.dataset.years[at])
        base = self.baseline.periods[at], self.base_rates[at]
        for index, strength in strengths.items():
            change, scope = self.scoped[index]
            with in_change(index):
                applied = PeriodChange(change, scope, float(strength), self.dataset, start, *base)
                rates = EFFECTS[change.lever](rates, applied)
        return rates


def _spans(exposures: dict[int, Floats]) -> list[tuple[int, dict[int, float]]]:
    """Split years wherever a change starts or ends.

    Return each span's length, and the mean strength of the changes that act in it.
    """
    by_year = np.stack(list(exposures.values()), axis=1)
    if len(exposures) > _MAX_TIMED_APART:
        return [(len(by_year), dict(zip(exposures, by_year.mean(axis=0).tolist(), strict=True)))]
    spans = []
    for acting, years in groupby(by_year, key=lambda strengths: (strengths > 0).tolist()):
        if any(acting):
            rows = np.array(list(years))
            means = zip(exposures, rows.mean(axis=0).tolist(), strict=True)
            spans.append((len(rows), {index: mean for index, mean in means if mean > 0}))
    return spans


def _weighted(rates: Rates, parts: Sequence[tuple[float, Rates]]) -> Rates:
    """Return the mean of rates that each hold for a part of a period. `rates` hold for the rest."""
    rest = max(1 - sum(weight for weight, _ in parts), 0)
    changed = {
        name: rest * getattr(rates, name) + sum(w * getattr(part, name) for w, part in parts)
        for name in (field.name for field in fields(Rates))
        if any(getattr(part, name) is not getattr(rates, name) for _, part in parts)
    }
    return replace(rates, **changed)
