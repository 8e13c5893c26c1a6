"""County rates whose gross flows come from surveys and whose net comes from the censuses."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import sex_shares
from projection_engine.demography.gross_flows import Domestic, fit_destinations, fit_to_net
from projection_engine.demography.step import Rates, competing_hazards
from projection_engine.methods.parts.alignment import observed_steps
from projection_engine.methods.parts.migration import (
    county_flows,
    county_international,
    destination_shares,
)
from projection_engine.methods.parts.vital import county_fertility, county_survival

_CELLS = (1, 2)


@dataclass(frozen=True, eq=False)
class SyntheticMigration:
    """An average period of the base decade, moved to the chosen net level."""

    survivors: Floats
    flows: Domestic
    immigration: Floats
    emigration: Floats
    destinations: Floats


def calibrate(dataset: Dataset, recent_weight: float) -> SyntheticMigration:
    base = dataset.grid("base_migration")
    survivors = base["survivors"]
    immigration, emigration = county_international(dataset, survivors)
    prior = county_flows(dataset, survivors, np.maximum(survivors + base["net"], 0))
    present = survivors - emigration

    net = base["net"] - immigration + emigration
    if "observed" in dataset.grids:
        shift = recent_weight * (_recent_net_domestic(dataset) - net.sum(axis=_CELLS))
        turnover = prior.arrivals + prior.departures
        net += turnover * ratio(shift, turnover.sum(axis=_CELLS))[:, None, None]
    flows = fit_to_net(prior, np.maximum(net, -present), present)
    destinations = fit_destinations(
        destination_shares(dataset), flows.out_within_state, flows.in_within_state
    )
    return SyntheticMigration(survivors, flows, immigration, emigration, destinations)


def county_rates(dataset: Dataset, base: SyntheticMigration, end_year: int) -> Rates:
    """Departures follow a county's own cohorts; arrivals follow the rest of the nation's."""
    pool = dataset.grid("migrant_pool")
    past = np.array(pool.years) <= dataset.launch_year
    growth = ratio(pool.at(end_year, "population"), pool["population"][past].mean(axis=0), 1.0)
    to_states, to_counties, abroad = competing_hazards(
        ratio(base.flows.out_other_states, base.survivors),
        ratio(base.flows.out_within_state, base.survivors),
        ratio(base.emigration, base.survivors),
    )
    return Rates(
        fertility=county_fertility(dataset, end_year),
        sex_shares=sex_shares(dataset.assumptions.boys_per_girl),
        death_hazard=-np.log(county_survival(dataset, end_year)),
        out_other_states=to_states,
        out_within_state=to_counties,
        emigration=abroad,
        in_other_states=base.flows.in_other_states * growth,
        immigration=base.immigration,
        destinations=base.destinations,
        draw=np.ones_like(base.survivors),
    )


def _recent_net_domestic(dataset: Dataset) -> Floats:
    observed = dataset.grid("observed")
    change = observed["population"] - dataset.places.counties.sum(dataset.launch.sum(axis=_CELLS))
    remainder = change - observed["births"] + observed["deaths"] - observed["net_international"]
    return remainder / observed_steps(dataset)
