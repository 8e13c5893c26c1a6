"""Everything a visitor has chosen. The address holds it; the server keeps nothing."""

from dataclasses import dataclass

from projection_engine import Scenario
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.methods import METHODS
from projection_engine.methods.method import Method

TABLES = {
    "components": "Components of change",
    "totals": "Totals",
    "population": "Age and sex",
    "migration": "Migration flows",
}
SCOPES = ("place", "state")


@dataclass(frozen=True)
class View:
    dataset: Dataset
    place: Place
    year: int
    scenario: Scenario
    level: str = "town"
    measure: str = "change"
    table: str = "components"
    scope: str = "place"

    @classmethod
    def default(cls, dataset: Dataset) -> "View":
        return cls(dataset, dataset.places.state, dataset.years[-1], Scenario())

    @property
    def year_index(self) -> int:
        return self.dataset.years.index(self.year)

    @property
    def method(self) -> Method:
        return METHODS[self.scenario.method]

    @property
    def is_state(self) -> bool:
        return self.place.id == self.dataset.places.state.id

    @property
    def is_baseline(self) -> bool:
        return not (self.scenario.changes or self.scenario.options)

    @property
    def target(self) -> Place:
        """The place that the sliders act on."""
        return self.dataset.places.state if self.scope == "state" else self.place
