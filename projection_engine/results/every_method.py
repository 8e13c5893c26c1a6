"""Every method's baseline for one place, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from projection_engine.arrays import Ints
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.errors import InputError
from projection_engine.methods import METHODS
from projection_engine.results.result import project
from projection_engine.scenarios.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Baselines:
    by_town: Mapping[str, Ints]  # (year, town), for each method that the dataset can run
    refused: Mapping[str, str]  # what the dataset lacks, for each of the others

    def totals(self, place: Place) -> dict[str, Ints]:
        return {name: towns[:, place.towns].sum(axis=1) for name, towns in self.by_town.items()}


@lru_cache(maxsize=2)
def baselines(dataset: Dataset) -> Baselines:
    by_town, refused = {}, {}
    for name in METHODS:
        try:
            by_town[name] = project(Scenario(method=name), dataset).people.totals
        except InputError as error:
            refused[name] = str(error)
    return Baselines(by_town, refused)
