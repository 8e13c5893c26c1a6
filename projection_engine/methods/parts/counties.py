"""The recommended method's counties: their migration rates, and their long-run trend.

Gross flows come from surveys, and their net from the censuses. The trend is the nation's growth
plus a fading part of the county's lead or lag. The method averages it with the cohort model, so
that neither decides a county's total alone.
"""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import comparable, sex_shares
from projection_engine.demography.gross_flows import Domestic, fit_destinations, fit_to_net
from projection_engine.demography.step import Rates, competing_hazards
from projection_engine.methods.parts.alignment import close_gap, observed_steps
from projection_engine.methods.parts.migration import (
    county_flows,
    county_international,
    destination_shares,
)
from projection_engine.methods.parts.vital import county_fertility, county_survival

_CELLS = (1, 2)

# The two are simply averaged: once the share carried on is fitted, every weight has about the
# same error (build/county_trend.py).
NATIONAL_WEIGHT = 0.5
# For a dataset with no county_trend table: what US counties of 1990-2020 give.
CARRIED_ON = 0.7


@dataclass(frozen=True, eq=False)
class SyntheticMigration:
    """An average period of the base decade, moved to the chosen net level."""

    survivors: Floats
    flows: Domestic
    immigration: Floats
    emigration: Floats
    destinations: Floats


def calibrate(dataset: Dataset, recent_weight: float) -> SyntheticMigration:
    """Fit the surveys' flows to a blend of the base decade's net and the latest years'."""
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
    """Return the counties' rates for a period.

    Departures follow a county's own cohorts, and arrivals follow the rest of the nation's.
    """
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
    """Return the counties' net domestic migration in the observed period, per step."""
    observed = dataset.grid("observed")
    change = observed["population"] - dataset.places.counties.sum(dataset.launch.sum(axis=_CELLS))
    remainder = change - observed["births"] + observed["deaths"] - observed["net_international"]
    return remainder / observed_steps(dataset)


def carried_on(dataset: Dataset) -> float:
    """Return the share of a county's lead or lag on the nation's growth that lasts a decade."""
    table = dataset.grids.get("county_trend")
    return CARRIED_ON if table is None else float(table["value"][0])


def part_remaining(per_decade: float, years: float) -> float:
    """Return the share of the gap left `years` after the record ends. It fades from mid-decade."""
    return float(per_decade ** (years / 10 + 0.5))


def excess_a_year(dataset: Dataset, recent_weight: float) -> Floats:
    """Return each county's annual log growth less the nation's, in the last decade and since."""
    counties, nation = dataset.places.counties, _nation(dataset)
    census = dataset.grid("census_totals")
    start, launch = census.years[-2], dataset.launch_year
    before, after = census.at(start, "population"), dataset.launch.sum(axis=(1, 2))
    people = counties.sum(after)
    earlier = counties.sum(np.where(comparable(before, after), before, after))
    growth = np.log((people + 1) / (earlier + 1))
    excess = (growth - nation[launch] + nation[start]) / (launch - start)
    if "observed" not in dataset.grids:
        return excess
    own = np.log(dataset.grid("observed")["population"] / people) / observed_steps(dataset)
    recent = (own - nation[dataset.years[1]] + nation[launch]) / dataset.step
    return excess + recent_weight * (recent - excess)


def averaged(
    dataset: Dataset, start: Floats, end: Floats, excess: Floats, end_year: int, weight: float
) -> Floats:
    """Move the counties' `end` toward the trend's totals by `weight`, at the ages that move."""
    nation, step = _nation(dataset), dataset.step
    years = max(end_year - step / 2 - dataset.first_change_year, 0)
    gap = step * excess * part_remaining(carried_on(dataset), years)
    growth = nation[end_year] - nation[end_year - step] + gap
    cohorts, trend = end.sum(axis=(1, 2)), start.sum(axis=(1, 2)) * np.exp(growth)
    return close_gap(dataset, end, cohorts * ratio(trend, cohorts, 1.0) ** weight)


def _nation(dataset: Dataset) -> dict[int, float]:
    """Return the log of the nation's population, by year."""
    table = dataset.grid("nation_totals")
    return dict(zip(table.years, np.log(table["population"]).tolist(), strict=True))
