"""Every method's baseline for one place, side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Ints
from projection_engine.dataset.age_bands import AgeBand
from projection_engine.dataset.caching import per_dataset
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


def baselines(dataset: Dataset) -> Baselines:
    """Project every method. The runs are large, so only `project`'s bounded cache keeps them."""
    results, refused = {}, {}
    for name in offered(dataset):
        try:
            results[name] = project(Scenario(method=name), dataset)
        except InputError as error:
            refused[name] = str(error)
    return Baselines(results, refused)


def homes_needed(dataset: Dataset, place: Place, year: int) -> dict[str, int]:
    by_year = _needs_by_year(dataset)
    if year not in by_year:
        by_year[year] = {
            name: result.homes.units_needed(year).sum(axis=(1, 2))
            for name, result in baselines(dataset).results.items()
        }
    return {name: int(by_town[place.towns].sum()) for name, by_town in by_year[year].items()}


@per_dataset
def _needs_by_year(_dataset: Dataset) -> dict[int, dict[str, Ints]]:
    """Return the store of towns' homes needed, by year and method."""
    return {}
