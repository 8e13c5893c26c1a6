"""Every method's baseline for one place, side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from projection_engine.arrays import Ints
from projection_engine.dataset.age_bands import AgeBand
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

    def people(self, place: Place, years: Sequence[int], ages: AgeBand) -> dict[str, Ints]:
        return {
            name: np.array([result.count(place, year, ages) for year in years])
            for name, result in self.results.items()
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


def homes_needed(dataset: Dataset, place: Place, year: int) -> dict[str, int]:
    return {name: int(by[place.towns].sum()) for name, by in _towns_needs(dataset, year).items()}


@lru_cache(maxsize=32)
def _towns_needs(dataset: Dataset, year: int) -> dict[str, Ints]:
    # On copies, so that the cached baselines do not each keep all their households.
    return {
        name: replace(result).homes.units_needed(year).sum(axis=(1, 2))
        for name, result in baselines(dataset).results.items()
    }
