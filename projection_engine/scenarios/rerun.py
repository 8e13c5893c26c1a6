"""Rerun the towns, bottom up, on a baseline's rates with a scenario's changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Ledger
from projection_engine.demography.step import Rates, implied_rates
from projection_engine.errors import InputError
from projection_engine.methods import METHODS
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS
from projection_engine.scenarios.residents import KnownResidents, WithResidents
from projection_engine.scenarios.scenario import Scenario, in_change
from projection_engine.scenarios.scope import Scope, scope_of
from projection_engine.scenarios.timing import Timeline

_MAX_COMBINED_SCALE = 100


@dataclass(frozen=True, eq=False)
class ModelRun:
    """A ledger with the rates of each of its periods, and the people of any year."""

    ledger: Ledger
    rates: tuple[Rates, ...]
    timeline: Timeline
    known_residents: KnownResidents | None = None

    def people(self, year: int) -> Floats:
        """Return a year's people by (town, sex, age), before rounding."""
        known = self.residents(year)
        return known.population if known else self.timeline.people(year)

    def residents(self, year: int) -> WithResidents | None:
        """Return a year's people with the known residents, or None if the scenario has none."""
        return self.known_residents.in_year(year) if self.known_residents else None

    def room_in_homes(self, year: int) -> Floats | None:
        """Return the people who could live in new homes, if known residents limit them."""
        known = self.residents(year)
        return np.maximum(known.population - known.in_institutions.clip(0), 0) if known else None

    def known_ages(self, year: int) -> Floats | None:
        """Return those whose single years of age a scenario gives, by (town, sex, year of age)."""
        residents = self.residents(year)
        in_homes = self.timeline.known_ages(year, self.room_in_homes(year))
        if residents is None:
            return in_homes
        return residents.by_single_year + (0 if in_homes is None else in_homes)


def baseline_run(dataset: Dataset, scenario: Scenario) -> ModelRun:
    """Return the cached run of the scenario's method and options, without its changes."""
    return _baseline_run(dataset, Scenario(method=scenario.method, options=scenario.options))


@lru_cache(maxsize=8)  # every method, and one more
def _baseline_run(dataset: Dataset, scenario: Scenario) -> ModelRun:
    ledger = METHODS[scenario.method].baseline(dataset, scenario.options)
    counties = dataset.places.counties
    rates = tuple(implied_rates(period, counties) for period in ledger.periods)
    timeline = Timeline(dataset, ledger, rates, ())
    timeline.run()
    return ModelRun(ledger, rates, timeline)


def with_changed_rates(dataset: Dataset, baseline: ModelRun, scenario: Scenario) -> Timeline:
    """Step the towns through the scenario's changes to rates."""
    scoped = list(zip(scenario.changes, _scopes(dataset, scenario), strict=True))
    timeline = Timeline(dataset, baseline.ledger, baseline.rates, scoped)
    timeline.run()
    return timeline


def finished_run(
    timeline: Timeline, quarters: Callable[[Floats, int], Floats] = lambda people, _: 0 * people
) -> ModelRun:
    """Add any known residents. `quarters` gives those of a year's people in group quarters."""
    periods, residents = timeline.periods, None
    if any(change.changes_residents for change, _ in timeline.scoped):
        residents = KnownResidents(timeline, quarters)
        periods = residents.periods()
    ledger = Ledger(tuple(periods), timeline.baseline.scaling)
    return ModelRun(ledger, tuple(timeline.rates), timeline, residents)


def _scopes(dataset: Dataset, scenario: Scenario) -> list[Scope]:
    changes, places = scenario.changes, dataset.places.with_areas(scenario.areas)
    scopes = []
    for index, change in enumerate(changes):
        with in_change(index):
            scopes.append(scope_of(change, dataset, places))
    if len(changes) > 2:  # two scales within their limits cannot pass the bound
        _refuse_runaway_scales(changes, scopes)
    return scopes


def _refuse_runaway_scales(changes: Sequence[Change], scopes: Sequence[Scope]) -> None:
    """Refuse scales that are each within their limits, but multiply to an absurd factor."""
    combined: dict[str, Floats | float] = {}
    for index, (change, scope) in enumerate(zip(changes, scopes, strict=True)):
        if not change.scale:
            continue
        weights = np.einsum("p,t,a->pta", scope.periods, scope.towns, scope.ages)
        product = combined.get(change.lever, 1.0) * (1 + weights * (change.scale - 1))
        combined[change.lever] = product
        vanishes = LEVERS[change.lever].must_stay_positive and (
            product.min() * _MAX_COMBINED_SCALE < 1 - 1e-9
        )
        if vanishes or product.max() > _MAX_COMBINED_SCALE:
            raise InputError(
                f"Change {index + 1}: with the earlier changes, {change.lever} moves more than "
                f"{_MAX_COMBINED_SCALE}-fold. Remove one, or bring its scale nearer to 1."
            )
