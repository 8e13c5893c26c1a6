"""Questions that take several runs: what each change adds, and what would reach a target."""

from dataclasses import dataclass
from itertools import pairwise
from math import prod

from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.results.result import Result, project
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS
from projection_engine.scenarios.scenario import Scenario

_MOST_RUNS = 30
MAX_BARS = 8  # for changes in a waterfall: each bar costs a rerun


@dataclass(frozen=True)
class Question:
    """How many people of some ages a place has in a year."""

    place: str
    year: int
    ages: AgeBand = EVERYONE

    def ask(self, result: Result) -> int:
        return result.count(result.place(self.place), self.year, self.ages)


@dataclass(frozen=True)
class Waterfall:
    """start + options + the changes = end. Each change counts given those before it.

    With more than `MAX_BARS` changes, the last of `changes` is for all the remaining ones.
    """

    start: int  # the method's baseline with its default options
    options: int
    changes: tuple[int, ...]
    end: int


@dataclass(frozen=True)
class Solution:
    """If not `reached`, the change is the one at the limit that comes nearest."""

    reached: bool
    change: Change
    people: int
    result: Result


def waterfall(
    scenario: Scenario, dataset: Dataset, question: Question, result: Result | None = None
) -> Waterfall:
    """Split a scenario's effect among its changes. Pass its `result` to save a rerun."""
    counts = range(min(len(scenario.changes), MAX_BARS))
    stages = [scenario.but(options={}, changes=())]
    stages += [scenario.but(changes=scenario.changes[:count]) for count in counts]
    people = [question.ask(project(stage, dataset)) for stage in stages]
    people.append(question.ask(result or project(scenario, dataset)))
    options, *changes = (after - before for before, after in pairwise(people))
    return Waterfall(people[0], options, tuple(changes), people[-1])


def solve(
    scenario: Scenario, dataset: Dataset, change: Change, question: Question, target: int
) -> Solution:
    """The scale at which one more change, with its places, years and ages, meets a target."""
    limits = LEVERS[change.lever].scale_limits
    if limits is None:
        raise ValueError(f"{change.lever} has no scale to solve for")

    def attempt(scale: float) -> Solution:
        entries = {**change.to_dict(), "value": None, "scale": round(scale, 6)}
        result = project(scenario.but(changes=[*scenario.changes, entries]), dataset)
        people = question.ask(result)
        close = abs(people - target) <= target * 1e-5
        return Solution(close, result.scenario.changes[-1], people, result)

    unchanged = attempt(1)
    if unchanged.reached:
        return unchanged
    short = unchanged.people < target
    nearest = unchanged
    for limit in limits:
        far = attempt(limit)
        if far.reached or (far.people < target) != short:
            break
        nearest = min(nearest, far, key=lambda tried: abs(tried.people - target))
    else:
        return nearest

    near = unchanged
    misses = [(tried.change.scale or 0, tried.people - target) for tried in (far, near)]
    for run in range(_MOST_RUNS):
        low, high = sorted((near.change.scale or 0, far.change.scale or 0))
        if far.reached or near.reached or high - low < 1.5e-6:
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
    return Solution(True, best.change, best.people, best.result)


def _scale_at_no_miss(trials: list[tuple[float, int]]) -> float:
    """Interpolate the scale as a polynomial in the miss, and return its value at zero."""
    scales = {miss: scale for scale, miss in trials}
    return sum(
        scale * prod(other / (other - miss) for other in scales if other != miss)
        for miss, scale in scales.items()
    )
