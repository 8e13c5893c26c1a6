"""Questions that take several runs: what each change adds, and what would reach a target."""

from dataclasses import dataclass
from itertools import pairwise

from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.results.result import Result, project
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS
from projection_engine.scenarios.scenario import Scenario

_MOST_RUNS = 30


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
    """start + options + the changes = end. Each change counts given those before it."""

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


def waterfall(scenario: Scenario, dataset: Dataset, question: Question) -> Waterfall:
    stages = [scenario.but(options={}, changes=())]
    stages += [scenario.but(changes=scenario.changes[:n]) for n in range(len(scenario.changes) + 1)]
    people = [question.ask(project(stage, dataset)) for stage in stages]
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
    ends = [attempt(limit) for limit in limits]
    beyond = [end for end in ends if end.reached or (end.people < target) != short]
    if not beyond:
        return min(unchanged, *ends, key=lambda tried: abs(tried.people - target))

    near, far = unchanged, beyond[0]
    for run in range(_MOST_RUNS):
        if far.reached or near.reached:
            break
        # False position, with a halving now and then so that neither end can stick.
        part = 0.5 if run % 3 == 2 else (target - near.people) / (far.people - near.people)
        low, high = near.change.scale or 0, far.change.scale or 0
        tried = attempt(low + part * (high - low))
        near, far = (tried, far) if (tried.people < target) == short else (near, tried)
    # Whole people can step over the target; it lies between these two all the same.
    best = min(near, far, key=lambda tried: abs(tried.people - target))
    return Solution(True, best.change, best.people, best.result)
