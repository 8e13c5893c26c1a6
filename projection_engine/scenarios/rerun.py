"""Rerun the towns, bottom up, on a baseline's rates with a scenario's changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from projection_engine.arrays import Floats, keep_memory_for
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Ledger, Period
from projection_engine.demography.step import Rates, implied_rates, step
from projection_engine.errors import InputError
from projection_engine.housing.model import HouseholdModel
from projection_engine.housing.new_homes import Built
from projection_engine.methods import METHODS
from projection_engine.scenarios import homes
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.effects import EFFECTS, Setting
from projection_engine.scenarios.residents import KnownResidents, add_residents
from projection_engine.scenarios.scenario import Scenario, in_change
from projection_engine.scenarios.scope import Scope, Scoped, scope_of
from projection_engine.scenarios.timing import Stages, in_order_of_time

_MOST_COMBINED_SCALE = 100
_ARRAYS_A_PERIOD = 12  # of the population's size, that a rerun holds at its peak


@dataclass(frozen=True, eq=False)
class ModelRun:
    """A ledger with the rates of each of its periods."""

    ledger: Ledger
    rates: tuple[Rates, ...]
    known_residents: KnownResidents | None = None
    built: Built | None = None
    stages: "Stages[ModelRun] | None" = None


def baseline_run(dataset: Dataset, scenario: Scenario) -> ModelRun:
    return _baseline_run(dataset, Scenario(method=scenario.method, options=scenario.options))


@lru_cache(maxsize=10)
def _baseline_run(dataset: Dataset, scenario: Scenario) -> ModelRun:
    ledger = METHODS[scenario.method].baseline(dataset, scenario.options)
    keep_memory_for(_ARRAYS_A_PERIOD * ledger.population.nbytes)
    counties = dataset.places.counties
    return ModelRun(ledger, tuple(implied_rates(period, counties) for period in ledger.periods))


def rerun(dataset: Dataset, baseline: ModelRun, scenario: Scenario) -> ModelRun:
    """Rates change first, then homes are built and capped, and known residents come last."""
    scoped = list(zip(scenario.changes, _scopes(dataset, scenario), strict=True))
    run = _step_through(dataset, baseline, scoped, lambda _, period: period)
    if any(change.lever == "new_homes" for change, _ in scoped):
        model = _household_model(dataset, scenario)
        run = _in_stages(model, run, [pair for pair in scoped if pair[0].lever == "new_homes"])
    events = [(at, *pair) for at, pair in enumerate(scoped) if pair[0].lever == "residents"]
    if not events:
        return run
    quarters = np.zeros_like(run.ledger.population)
    if "headship" in dataset.grids:
        quarters = _household_model(dataset, scenario).group_quarters_by_year(run.ledger.population)
    ledger, known_residents = add_residents(dataset, run.ledger, run.rates, quarters, events)
    return replace(run, ledger=ledger, known_residents=known_residents)


def _household_model(dataset: Dataset, scenario: Scenario) -> HouseholdModel:
    return HouseholdModel(dataset, dataset.places.with_areas(scenario.areas), scenario.housing)


def _step_through(
    dataset: Dataset, baseline: ModelRun, scoped: Scoped, adjust: Callable[[int, Period], Period]
) -> ModelRun:
    periods: list[Period] = []
    used: list[Rates] = []
    population = dataset.launch
    for at, (base, base_rates) in enumerate(
        zip(baseline.ledger.periods, baseline.rates, strict=True)
    ):
        rates = base_rates
        for index, (change, scope) in enumerate(scoped):
            if change.lever in EFFECTS and (strength := float(scope.periods[at])):
                setting = Setting(change, scope, strength, dataset, population, base, base_rates)
                with in_change(index):
                    rates = EFFECTS[change.lever](rates, setting)
        if dataset.years[at] < dataset.first_change_year:
            periods.append(base)
        else:
            periods.append(adjust(at, step(population, rates, dataset.places.counties)))
        used.append(rates)
        population = periods[-1].end
    return ModelRun(Ledger(tuple(periods), baseline.ledger.scaling), tuple(used))


def _in_stages(model: HouseholdModel, run: ModelRun, scoped: Scoped) -> ModelRun:
    whole = _with_homes(model, run, scoped)
    stages, schedules = in_order_of_time(scoped)

    def with_first(count: int) -> ModelRun:
        chosen = [pair for stage in stages[:count] for pair in stage]
        return whole if count == len(stages) else _with_homes(model, run, chosen)

    return replace(whole, stages=Stages(model.dataset, schedules, with_first))


def _with_homes(model: HouseholdModel, run: ModelRun, scoped: Scoped) -> ModelRun:
    dataset, uncapped = model.dataset, run.ledger.population
    caps = [
        (scope, homes.most_households(model, change, scope, uncapped))
        for change, scope in scoped
        if change.cap is not None
    ]

    def capped(at: int, period: Period) -> Period:
        for scope, most in caps:
            if scope.periods[at]:
                full = homes.capped_towns([scope for scope, _ in caps], at)
                year = dataset.years[at + 1]
                period = homes.turn_away(model, period, year, scope.towns, most, full)
        return period

    if caps:
        run = _step_through(dataset, run, (), capped)
    building = homes.plan(model, [(change, scope) for change, scope in scoped if change.value])
    if not building.homes.any():
        return run

    without, builds = run.ledger.population, building.homes.sum(axis=-1) > 0
    if any((scope.towns * builds[-1]).any() for scope, _ in caps):
        raise InputError("A town cannot have both new homes and a cap. Keep one of the two.")
    run = _step_through(
        dataset,
        run,
        (),
        lambda at, period: homes.fill(model, building, at + 1, capped(at, period), without[at + 1]),
    )
    added = (run.ledger.population - without) * builds[..., None, None]
    return replace(run, built=Built(building.homes, added))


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
