"""Every method's baseline for one place, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from projection_engine.arrays import Ints
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.errors import InputError
from projection_engine.methods import offered
from projection_engine.results.result import Result, project
from projection_engine.scenarios.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Baselines:
    results: Mapping[str, Result]  # for each method that the dataset can run
    refused: Mapping[str, str]  # what the dataset lacks, for each of the others

    def totals(self, place: Place) -> dict[str, Ints]:
        return {
            name: r.people.totals[:, place.towns].sum(axis=1) for name, r in self.results.items()
        }


@lru_cache(maxsize=2)
def baselines(dataset: Dataset) -> Baselines:
    results, refused = {}, {}
    for name in offered(dataset):
        try:
            results[name] = project(Scenario(method=name), dataset)
        except InputError as error:
            refused[name] = str(error)
    return Baselines(results, refused)
