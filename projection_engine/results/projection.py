"""A scenario's people and homes, as arrays. Every table is made from these."""

from dataclasses import dataclass, field
from functools import cached_property

from projection_engine.arrays import Ints
from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place, Places
from projection_engine.housing.model import HouseholdModel
from projection_engine.labor.participation import Participation
from projection_engine.results.enrollment import Enrollment
from projection_engine.results.homes import Homes
from projection_engine.results.interpolation import AnyYear
from projection_engine.results.labor_force import LaborForce
from projection_engine.results.whole_people import WholePeople
from projection_engine.scenarios.rerun import ModelRun
from projection_engine.scenarios.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Projection:
    scenario: Scenario
    dataset: Dataset = field(repr=False)
    places: Places = field(repr=False)  # the dataset's, and the scenario's own areas
    run: ModelRun = field(repr=False)
    any_year: AnyYear = field(repr=False)

    @property
    def people(self) -> WholePeople:
        return self.any_year.people

    @cached_property
    def homes(self) -> Homes:
        model = HouseholdModel(self.dataset, self.places, self.scenario.housing)
        return Homes(model, self.run, self.any_year)

    @cached_property
    def labor_force(self) -> LaborForce:
        return LaborForce(Participation(self.dataset, self.run.timeline.scoped), self.homes)

    @cached_property
    def enrollment(self) -> Enrollment:
        return Enrollment(self.dataset, self.scenario, self.run)

    def place(self, text: str | int) -> Place:
        return self.places.resolve(text)

    def population(self, place: Place) -> Ints:
        """(projected year, sex, age)"""
        return self.people.population[:, place.towns].sum(axis=1)

    def pyramid(self, place: Place, year: int) -> Ints:
        """(sex, age) in any year."""
        return self.any_year.groups(year)[place.towns].sum(axis=0)

    def count(self, place: Place, year: int, ages: AgeBand = EVERYONE) -> int:
        return int(self.any_year.band(year, ages)[place.towns].sum())
