"""Changes that keep to their own years, between the projected ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.scope import Scoped

Run = TypeVar("Run")

_MOST_STAGES = 8  # each costs a rerun, and its memory


@dataclass(frozen=True, eq=False)
class Stages(Generic[Run]):
    """A run's new homes and caps, added one schedule at a time to tell their effects apart."""

    dataset: Dataset
    schedules: Sequence[Floats]  # how far each stage has come, by single year from the launch
    with_first: Callable[[int], Run]  # so many stages

    @cached_property
    def runs(self) -> list[Run]:
        """Made only when a year between is asked for."""
        return [self.with_first(count) for count in range(len(self.schedules) + 1)]

    def off_the_line(self, year: int, by_run: Sequence[Floats]) -> Floats:
        """What a straight line gets wrong in a figure that each run has by projected year.

        It is the effect of each home, or year of a cap, that runs in a line.
        """
        dataset, gap = self.dataset, np.zeros(by_run[0].shape[1:])
        line = dataset.year_weights(year)
        for schedule, before, after in zip(self.schedules, by_run[:-1], by_run[1:], strict=True):
            then, now = schedule[:: dataset.step], schedule[year - dataset.launch_year]
            known = line * (then > 0)
            weights = ratio(known * now, known.sum() * then)
            gap += np.tensordot(weights - line, after - before, axes=1)
        return gap


def in_order_of_time(scoped: Scoped) -> tuple[list[Scoped], list[Floats]]:
    """The changes of each stage, and its schedule. Past the limit, neighbours share their mean."""
    shares = [tuple(scope.effect / scope.effect[-1]) for _, scope in scoped]
    distinct = sorted(set(shares), reverse=True)
    stages: list[Scoped] = []
    schedules = []
    for group in np.array_split(np.arange(len(distinct)), min(len(distinct), _MOST_STAGES)):
        own = [distinct[at] for at in group]
        stages.append([pair for pair, share in zip(scoped, shares, strict=True) if share in own])
        schedules.append(np.mean(own, axis=0))
    return stages, schedules
