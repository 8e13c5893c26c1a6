"""The base rates of MAPC's regional and municipal models, from a dataset."""

from dataclasses import dataclass, replace

import numpy as np

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import sex_shares
from projection_engine.demography.gross_flows import fit_destinations
from projection_engine.errors import InputError
from projection_engine.methods.parts.decade_regions import Moves, RegionalModel, Trends
from projection_engine.methods.parts.group_quarters import in_group_quarters
from projection_engine.methods.parts.migration import destination_shares
from projection_engine.methods.parts.vital import town_birth_rates, town_death_rates

_LEAST_IN_HOUSEHOLDS = 0.2  # so that a few women outside the dormitories get no absurd rate
_BASE_YEARS_AGO = 2  # the middle of the five years up to the launch


@dataclass(frozen=True, eq=False)
class TownRates:
    """Annual rates, which the method holds constant."""

    births: Floats  # per woman in a household
    deaths: Floats


def inside_and_outside(dataset: Dataset, area: str) -> Grouping:
    inside = dataset.grid("decade_areas")[area]
    if inside.all() or not inside.any():
        raise InputError(f"decade_areas.csv: {area} must be 1 for some towns and 0 for others.")
    return Grouping((inside == 0).astype(np.int64), 2)


def in_households(dataset: Dataset, people: Floats) -> Floats:
    return people - in_group_quarters(dataset, people)


def town_rates(dataset: Dataset, regions: Grouping) -> TownRates:
    """A town's own records stand as they are. Estimates move to the intercensal level."""

    def level(name: str) -> Floats:
        factors = regions.spread(dataset.grid("intercensal_levels")[name])
        return np.ones_like(factors) if f"town_{name}" in dataset.grids else factors

    at_home = ratio(in_households(dataset, dataset.launch), dataset.launch, 1.0)[:, FEMALE]
    births = town_birth_rates(dataset) * level("fertility")[:, None]
    return TownRates(
        births / np.maximum(at_home, _LEAST_IN_HOUSEHOLDS),
        town_death_rates(dataset) * level("mortality")[:, None, None],
    )


def regional_model(
    dataset: Dataset, regions: Grouping, towns: TownRates, trends: Trends
) -> RegionalModel:
    launch, pool = dataset.launch, dataset.grid("migrant_pool")
    women = in_households(dataset, launch)[:, FEMALE]
    base_people = dataset.grid("intercensal_population")["population"]
    pool_totals = pool["population"].sum(axis=(1, 2))
    return RegionalModel(
        width=dataset.step,
        birth_rates=ratio(regions.sum(towns.births * women), regions.sum(women)),
        death_rates=ratio(regions.sum(towns.deaths * launch), regions.sum(launch)),
        sex_shares=sex_shares(dataset.assumptions.boys_per_girl),
        moves=_with_census_ages(dataset, regions, _base_moves(dataset, regions, base_people)),
        base_people=base_people,
        base_pool=float(np.interp(dataset.launch_year - _BASE_YEARS_AGO, pool.years, pool_totals)),
        trends=trends,
    )


def _base_moves(dataset: Dataset, regions: Grouping, base_people: Floats) -> Moves:
    """The counties' annual moves across the regions' borders, half of each sex."""
    counties, rates = dataset.places.counties, dataset.grid("move_rates")
    abroad = dataset.grid("international")
    people = regions.control(dataset.launch, base_people)
    sizes = dataset.launch.sum(axis=(1, 2))
    leaving, arriving = (
        (counties.sum(people) * rates[f"{way}_other_counties"]).sum(axis=(1, 2))
        for way in ("out", "in")
    )
    # Destinations may be guessed from distance alone, so they must meet the counties' arrivals.
    arriving *= ratio(leaving.sum(), arriving.sum())
    to_county = fit_destinations(destination_shares(dataset), leaving, arriving)
    to_town = to_county[:, counties.parent_of] * counties.shares(sizes)
    to_region = counties.spread(regions.sum(to_town.T).T)
    crossing = to_region[np.arange(len(sizes)), 1 - regions.parent_of][:, None, None]

    def by_region(by_town: Floats) -> Floats:
        flow = regions.sum(by_town)
        return np.broadcast_to(flow.mean(axis=1, keepdims=True), flow.shape)

    return Moves(
        by_region(people * counties.spread(rates["in_other_states"])),
        by_region(people * counties.spread(rates["out_other_states"])),
        by_region(people * counties.spread(rates["out_other_counties"]) * crossing),
        by_region(counties.control(people, abroad["immigration"])),
        by_region(people * counties.spread(abroad["emigration_rate"])),
    )


def _with_census_ages(dataset: Dataset, regions: Grouping, moves: Moves) -> Moves:
    """Shift interstate movers among ages, to give the net the censuses' pattern. Totals stay.

    The surveys give every county the state's ages, and so miss that graduates move to the core.
    """
    residual = dataset.grid("base_migration")["net"] / dataset.step
    counted = regions.sum(dataset.places.counties.control(dataset.launch, residual))
    gap = counted.mean(axis=1, keepdims=True) - moves.net
    turnover = moves.interstate_in + moves.interstate_out
    gap -= turnover * ratio(*(x.sum(axis=(1, 2), keepdims=True) for x in (gap, turnover)))
    shift = np.clip(gap / 2, -moves.interstate_in, moves.interstate_out)
    return replace(
        moves,
        interstate_in=moves.interstate_in + shift,
        interstate_out=moves.interstate_out - shift,
    )
