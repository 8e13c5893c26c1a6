"""Where a lever stands for a place, in its own unit."""

import numpy as np

from projection_engine.dataset.places import Place
from projection_engine.results.moves import BorderMoves
from projection_engine.results.result import Result
from projection_engine.scenarios.natural_units import fertility_by_age, hazard_by_age, years_of_life

_FLOW_OF_LEVER = {
    "in_migration": "in_other_states",
    "out_migration": "out_other_states",
    "immigration": "immigration",
}


def lever_level(result: Result, lever: str, place: Place) -> float:
    """The mean over the periods that a scenario can change."""
    dataset, run = result.dataset, result.run
    first = dataset.years.index(dataset.first_change_year)
    towns = np.zeros(len(dataset.launch))
    towns[place.towns] = 1
    periods = list(zip(run.rates, result.baseline.run.ledger.periods, strict=True))[first:]
    if lever == "fertility":
        levels = [fertility_by_age(r.fertility, base, towns).sum() for r, base in periods]
    elif lever == "mortality":
        hazards = [hazard_by_age(r.death_hazard, base, towns) for r, base in periods]
        levels = [years_of_life(hazard, dataset.step) for hazard in hazards]
    elif lever == "attraction":
        arrivals = BorderMoves(run.ledger, dataset.places.counties).from_other_towns(place.towns)
        levels = list(arrivals[first:].sum(axis=-1) / dataset.step)
    else:
        flows = [getattr(period, _FLOW_OF_LEVER[lever]) for period in run.ledger.periods[first:]]
        levels = [flow[place.towns].sum() / dataset.step for flow in flows]
    return float(np.mean(levels))
