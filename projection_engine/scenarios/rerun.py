"""Rerun the towns, bottom up, on a baseline's rates with a scenario's changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Ledger, Period
from projection_engine.demography.step import Rates, implied_rates, step
from projection_engine.errors import InputError
from projection_engine.methods import METHODS
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.effects import EFFECTS, Setting
from projection_engine.scenarios.residents import Institutions, add_residents
from projection_engine.scenarios.scenario import Scenario, in_change
from projection_engine.scenarios.scope import Scope, scope_of

_MOST_COMBINED_SCALE = 100


@dataclass(frozen=True, eq=False)
class Run:
    """A ledger with the rates of each of its periods."""

    ledger: Ledger
    rates: tuple[Rates, ...]
    institutions: Institutions | None = None


def baseline_run(dataset: Dataset, scenario: Scenario) -> Run:
    return _baseline_run(dataset, Scenario(method=scenario.method, options=scenario.options))


@lru_cache(maxsize=10)
def _baseline_run(dataset: Dataset, scenario: Scenario) -> Run:
    ledger = METHODS[scenario.method].baseline(dataset, scenario.options)
    counties = dataset.places.counties
    return Run(ledger, tuple(implied_rates(period, counties) for period in ledger.periods))


def rerun(dataset: Dataset, baseline: Run, scenario: Scenario) -> Run:
    changes = scenario.changes
    scopes = _scopes(dataset, scenario)
    periods: list[Period] = []
    used: list[Rates] = []
    population = dataset.launch
    for at, (base, base_rates) in enumerate(
        zip(baseline.ledger.periods, baseline.rates, strict=True)
    ):
        rates = base_rates
        for index, (change, scope) in enumerate(zip(changes, scopes, strict=True)):
            if strength := float(scope.periods[at]):
                setting = Setting(change, scope, strength, dataset, population, base, base_rates)
                with in_change(index):
                    rates = EFFECTS[change.lever](rates, setting)
        happened = dataset.years[at] < dataset.first_change_year
        periods.append(base if happened else step(population, rates, dataset.places.counties))
        used.append(rates)
        population = periods[-1].end
    ledger = Ledger(tuple(periods), baseline.ledger.scaling)
    events = [(i, c, scopes[i]) for i, c in enumerate(changes) if c.lever == "residents"]
    if not events:
        return Run(ledger, tuple(used))
    ledger, institutions = add_residents(dataset, ledger, used, events)
    return Run(ledger, tuple(used), institutions)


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
    """Scales within their limits can still multiply to numbers that mean nothing."""
    combined: dict[str, Floats | float] = {}
    for index, (change, scope) in enumerate(zip(changes, scopes, strict=True)):
        if not change.scale:
            continue
        weights = np.einsum("p,t,a->pta", scope.periods, scope.towns, scope.ages)
        product = combined.get(change.lever, 1.0) * (1 + weights * (change.scale - 1))
        combined[change.lever] = product
        vanishes = change.lever in ("mortality", "attraction") and (
            product.min() * _MOST_COMBINED_SCALE < 1 - 1e-9
        )
        if vanishes or product.max() > _MOST_COMBINED_SCALE:
            raise InputError(
                f"Change {index + 1}: with the earlier changes, {change.lever} moves more than "
                f"{_MOST_COMBINED_SCALE}-fold. Remove one, or bring its scale nearer to 1."
            )
