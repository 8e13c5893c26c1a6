"""A scenario's people, as arrays. Every table is made from these."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar

from projection_engine.arrays import Ints
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place, Places
from projection_engine.population.interpolation import Interpolator, WholePeople
from projection_engine.scenarios.rerun import ModelRun
from projection_engine.scenarios.scenario import Scenario

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Projection:
    """A scenario, its dataset and its model run, with its population in whole people."""

    scenario: Scenario
    dataset: Dataset = field(repr=False)
    places: Places = field(repr=False)  # the dataset's, and the scenario's own areas
    run: ModelRun = field(repr=False)
    interpolator: Interpolator = field(repr=False)
    derived: dict[object, Any] = field(default_factory=dict, repr=False)  # see `per_projection`

    @property
    def people(self) -> WholePeople:
        return self.interpolator.people

    def place(self, text: str | int) -> Place:
        """Return the place with this name or id, which may be one of the scenario's own areas."""
        return self.places.resolve(text)

    def population(self, place: Place) -> Ints:
        """Return a place's people by (projected year, sex, age)."""
        return self.people.population[:, place.towns].sum(axis=1)

    def pyramid(self, place: Place, year: int) -> Ints:
        """Return a place's people in any year, by (sex, age)."""
        return self.interpolator.groups(year)[place.towns].sum(axis=0)

    def count(self, place: Place, year: int, ages: AgeBand = EVERYONE) -> int:
        """Return a place's number of people in any year and age band."""
        return int(self.interpolator.band(year, ages)[place.towns].sum())


def per_projection(function: Callable[[Projection], T]) -> Callable[[Projection], T]:
    """Cache a function of a projection for as long as the projection lives."""

    @wraps(function)
    def cached(projection: Projection) -> T:
        if function not in projection.derived:
            projection.derived[function] = function(projection)
        found: T = projection.derived[function]
        return found

    return cached
