"""Every method's baseline, side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from projection_engine.arrays import Floats, Ints
from projection_engine.dataset.ages import AgeBand
from projection_engine.dataset.model import Dataset, per_dataset
from projection_engine.dataset.places import Place
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.ledger import Draft, Ledger
from projection_engine.errors import InputError
from projection_engine.methods import offered
from projection_engine.methods.parts.migration import default_flows, town_international
from projection_engine.methods.parts.periods import run_periods
from projection_engine.methods.parts.residual_net import TownRules, net_step, town_rates
from projection_engine.population.interpolation import WholePeople
from projection_engine.results.result import Result, project
from projection_engine.scenarios.scenario import Scenario

RESIDUAL_NET = "Residual net migration"
LAST_DECADE = "Hamilton-Perry, last decade"
TWO_DECADES = "Hamilton-Perry, last two decades"
GROSS = "Gross migration (UMDI 2015)"


@dataclass(frozen=True, eq=False)
class Baselines:
    """Every method's baseline for one dataset."""

    results: Mapping[str, Result]  # for each method that the dataset can run
    refused: Mapping[str, str]  # what the dataset lacks, for each of the others

    def people(self, place: Place, years: Sequence[int], ages: AgeBand) -> dict[str, Ints]:
        """Return a place's people in some years, by method."""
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
    """Return the homes that a place needs by a year, under each method's baseline."""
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


def compare_approaches(dataset: Dataset, place: Place) -> dict[str, Ints]:
    """Return a place's total in each projected year, by the approach's label."""
    return {
        label: totals[:, place.towns].sum(axis=1) for label, totals in _by_town(dataset).items()
    }


@per_dataset
def _by_town(dataset: Dataset) -> Mapping[str, Ints]:
    """Return each approach's totals by (year, town)."""
    scenarios = {
        LAST_DECADE: Scenario(method="hamilton-perry"),
        TWO_DECADES: Scenario(method="hamilton-perry", options={"earlier_weight": 0.5}),
        GROSS: Scenario(method="umdi-2015"),
    }
    people = {
        RESIDUAL_NET: WholePeople(_residual_net(dataset), dataset.places.counties),
        **{label: project(scenario, dataset).people for label, scenario in scenarios.items()},
    }
    return {label: whole.population.sum(axis=(2, 3)) for label, whole in people.items()}


def _residual_net(dataset: Dataset) -> Ledger:
    """Project every town on its own net migration rates.

    It has no regional control, which would only repeat the region's method.
    """
    counties = dataset.places.counties
    rates = town_rates(dataset, "town_migration", counties, TownRules(0, 0))

    def advance(start: Floats, _end_year: int) -> tuple[Draft, Domestic]:
        own = net_step(start, rates)
        immigration, emigration = town_international(dataset, own.survivors, own.end)
        draft = replace(own, immigration=immigration, emigration=emigration)
        return draft, default_flows(dataset, draft, counties)

    return run_periods(dataset, advance, counties)
