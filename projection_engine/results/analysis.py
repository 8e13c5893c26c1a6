"""Where a lever stands, what each change adds, and what would reach a target."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import prod

import numpy as np

from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.population.moves import BorderMoves
from projection_engine.results.result import Result, project
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.effects import fertility_by_age, hazard_by_age, years_of_life
from projection_engine.scenarios.levers import LEVERS, RATE_LEVERS
from projection_engine.scenarios.scenario import Scenario

_FLOW_OF_LEVER = {
    "in_migration": "in_other_states",
    "out_migration": "out_other_states",
    "immigration": "immigration",
}
# A rerun's cost grows with its changes, so a search among many changes gets fewer trials.
_MIN_TRIALS, _MAX_TRIALS, _MAX_CHANGES_RERUN = 3, 32, 160
_TAKE_PEOPLE_AWAY = ("mortality", "out_migration")
MAX_BARS = 8  # for changes in a waterfall: each bar costs a rerun


def lever_level(result: Result, lever: str, place: Place) -> float:
    """Return a lever's level in its own unit, averaged over the periods open to changes."""
    dataset, run = result.dataset, result.run
    first = dataset.years.index(dataset.first_change_year)
    towns = np.zeros(len(dataset.launch))
    towns[place.towns] = 1
    periods = list(zip(run.rates, result.baseline.run.ledger.periods, strict=True))[first:]
    if lever == "fertility":
        levels = [fertility_by_age(r.fertility, base, towns).sum() for r, base in periods]
    elif lever == "mortality":
        hazards = [hazard_by_age(r.death_hazard, base, towns) for r, base in periods]
        levels = [years_of_life(hazard, dataset.step) for hazard in hazards]
    elif lever == "attraction":
        arrivals = BorderMoves(run.ledger, dataset.places.counties).from_other_towns(place.towns)
        levels = list(arrivals[first:].sum(axis=-1) / dataset.step)
    else:
        flows = [getattr(period, _FLOW_OF_LEVER[lever]) for period in run.ledger.periods[first:]]
        levels = [flow[place.towns].sum() / dataset.step for flow in flows]
    return float(np.mean(levels))


@dataclass(frozen=True)
class Question:
    """How many people of some ages a place has in a year, or how large its labor force is."""

    place: str
    year: int
    ages: AgeBand = EVERYONE
    labor_force: bool = False  # of all ages

    def ask(self, result: Result) -> int:
        """Return the answer under a result."""
        if self.labor_force:
            return result.labor_force.count(result.place(self.place), self.year)
        return result.count(result.place(self.place), self.year, self.ages)


@dataclass(frozen=True)
class Waterfall:
    """A scenario's effect in parts: start + options + the changes = end.

    Each change is measured given those before it. With more than `MAX_BARS` changes, the last of
    `changes` is for all the remaining ones.
    """

    start: int  # the method's baseline with its default options
    options: int
    changes: tuple[int, ...]
    end: int


@dataclass(frozen=True)
class Solution:
    """The change that meets a target or, if not `reached`, the one that comes nearest."""

    reached: bool
    change: Change
    people: int
    result: Result
    is_rough: bool = False  # the trials ran out before the target was met exactly


def _comes_too_late(changes: Sequence[Change], dataset: Dataset, year: int) -> bool:
    """Tell whether the last of these changes starts after the period that holds a year.

    It is said only of changes to rates, whose effects never reach back in time.
    """
    start, end = changes[-1].start or 0, next(mark for mark in dataset.years if mark >= year)
    return start >= end and all(change.lever in RATE_LEVERS for change in changes)


def waterfall(
    scenario: Scenario, dataset: Dataset, question: Question, result: Result | None = None
) -> Waterfall:
    """Split a scenario's effect among its changes. Pass its `result` to save a rerun."""
    people = [question.ask(project(scenario.but(options={}, changes=()), dataset))]
    for count in range(min(len(scenario.changes), MAX_BARS)):
        if count and _comes_too_late(scenario.changes[:count], dataset, question.year):
            people.append(people[-1])
        else:
            stage = scenario.but(changes=scenario.changes[:count])
            people.append(question.ask(project(stage, dataset)))
    people.append(question.ask(result or project(scenario, dataset)))
    options, *changes = (after - before for before, after in pairwise(people))
    return Waterfall(people[0], options, tuple(changes), people[-1])


def solve(
    scenario: Scenario,
    dataset: Dataset,
    change: Change,
    question: Question,
    target: int,
    result: Result | None = None,
) -> Solution:
    """Find the scale at which one more change, with its places, years and ages, meets a target.

    Pass the scenario's own `result` to save a rerun.
    """
    limits = LEVERS[change.lever].scale_limits
    if limits is None:
        raise ValueError(f"{change.lever} has no scale to solve for")
    trials = min(max(_MAX_CHANGES_RERUN // (len(scenario.changes) + 1), _MIN_TRIALS), _MAX_TRIALS)

    def attempt(scale: float, known: Result | None = None) -> Solution:
        entries = {**change.to_dict(), "value": None, "scale": round(scale, 6)}
        trial = scenario.but(changes=[*scenario.changes, entries])
        outcome = known or project(trial, dataset)
        people = question.ask(outcome)
        return Solution(abs(people - target) <= target * 1e-5, trial.changes[-1], people, outcome)

    unchanged = attempt(1, result)
    if unchanged.reached:
        return unchanged
    short = unchanged.people < target
    nearest = unchanged
    # The limit that usually moves people toward the target comes first.
    for limit in sorted(limits, reverse=short != (change.lever in _TAKE_PEOPLE_AWAY)):
        far = attempt(limit)
        trials -= 1
        if far.reached or (far.people < target) != short:
            break
        nearest = min(nearest, far, key=lambda tried: abs(tried.people - target))
    else:
        return nearest

    near = unchanged
    misses = [(tried.change.scale or 0, tried.people - target) for tried in (far, near)]
    for run in range(trials + 1):
        low, high = sorted((near.change.scale or 0, far.change.scale or 0))
        is_done = far.reached or near.reached or high - low < 1.5e-6
        if is_done or run == trials:
            break
        scale = _scale_at_no_miss(misses[-3:])
        # A slow search alternates with halving, so that neither end can stick.
        if not low < round(scale, 6) < high or (run > 4 and run % 2):
            scale = (low + high) / 2
        tried = attempt(scale)
        misses.append((scale, tried.people - target))
        near, far = (tried, far) if (tried.people < target) == short else (near, tried)
    # Whole people can step over the target; it lies between these two all the same.
    best = min(near, far, key=lambda tried: abs(tried.people - target))
    return Solution(True, best.change, best.people, best.result, is_rough=not is_done)


def _scale_at_no_miss(trials: list[tuple[float, int]]) -> float:
    """Interpolate the scale as a polynomial in the miss, and return its value at zero."""
    scales = {miss: scale for scale, miss in trials}
    return sum(
        scale * prod(other / (other - miss) for other in scales if other != miss)
        for miss, scale in scales.items()
    )
