"""MAPC's model, which steps regions and then towns a decade at a time.

Arrays are (region, ..., sex, age). Any axes between, such as race, pass through every step.
"""

from dataclasses import dataclass, replace

import numpy as np

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import at_risk, by_sex, mean_women, sex_shares
from projection_engine.demography.fitting import share_out
from projection_engine.demography.gross_flows import Domestic, fit_destinations, transitions
from projection_engine.demography.ledger import Draft
from projection_engine.demography.residual import (
    HybridMigration,
    cohort_births,
    half_survival,
    survive,
)
from projection_engine.errors import InputError
from projection_engine.methods.parts.group_quarters import in_group_quarters
from projection_engine.methods.parts.migration import among_towns, default_flows, destination_shares
from projection_engine.methods.parts.vital import town_birth_rates, town_death_rates

_MIN_IN_HOUSEHOLDS = 0.2  # so that a few women outside the dormitories get no absurd rate
_BASE_YEARS_AGO = 2  # the middle of the five years up to the launch


@dataclass(frozen=True, eq=False)
class Moves:
    """People who cross each region's border. One region's intrastate loss is the other's gain."""

    interstate_in: Floats
    interstate_out: Floats
    intrastate_out: Floats
    immigration: Floats
    emigration: Floats

    @property
    def net(self) -> Floats:
        interstate = self.interstate_in - self.interstate_out
        intrastate = self.intrastate_out[::-1] - self.intrastate_out
        return interstate + intrastate + self.immigration - self.emigration


@dataclass(frozen=True)
class Trends:
    """Each flow's change a year, as a share of its base. Intrastate is seen from the core."""

    interstate_in: float = 0.0
    interstate_out: float = 0.0
    intrastate_in: float = 0.0
    intrastate_out: float = 0.0
    international: float = 0.0


@dataclass(frozen=True, eq=False)
class RegionalModel:
    """The regions' base-period rates and moves, and the trends applied to them."""

    width: int
    birth_rates: Floats  # (region, ..., age): a year, per woman in a household
    death_rates: Floats
    sex_shares: Floats
    moves: Moves  # a year, in the base period
    base_people: Floats  # who those moves were drawn from: the regions, and the rest of the nation
    base_pool: float
    trends: Trends


@dataclass(frozen=True, eq=False)
class Decade:
    """The births, survival and moves of each half of a decade, all fixed at its start."""

    births: Floats  # (region, ..., sex)
    survival: Floats
    moves: Moves

    def deaths(self, people: Floats) -> Floats:
        return at_risk(people, self.births) * (1 - self.survival)

    def advance(self, people: Floats) -> Floats:
        """Project half a decade."""
        return np.maximum(survive(people, self.births, self.survival) + self.moves.net, 0)


def plan_decade(
    model: RegionalModel, people: Floats, in_households: Floats, pool: float, since_launch: int
) -> Decade:
    """Fix a decade's births, survival and moves from the population at its start.

    Each flow is a crude rate on its origin's total, at the mean of the decade's trend.
    """
    cells = tuple(range(1, people.ndim))
    growth = ratio(*(p.sum(axis=cells, keepdims=True) for p in (people, model.base_people)))

    def years(*trend: float) -> Floats:
        level = np.maximum(1 + np.array(trend) * (since_launch + model.width), 0)
        return model.width * level.reshape(-1, *[1] * len(cells))

    base, trends = model.moves, model.trends
    moves = Moves(
        base.interstate_in * pool / model.base_pool * years(trends.interstate_in),
        base.interstate_out * growth * years(trends.interstate_out),
        base.intrastate_out * growth * years(trends.intrastate_out, trends.intrastate_in),
        base.immigration * years(trends.international),
        base.emigration * years(trends.international),
    )
    births = cohort_births(in_households, model.birth_rates, model.width)[..., None] / 2
    return Decade(births * model.sex_shares, half_survival(model.death_rates, model.width), moves)


@dataclass(frozen=True, eq=False)
class TownRates:
    """The towns' annual birth and death rates, which the method holds constant."""

    births: Floats  # per woman in a household
    deaths: Floats


def inside_and_outside(dataset: Dataset, area: str) -> Grouping:
    """Group the towns into those inside a `decade_areas` area (0) and those outside it (1)."""
    inside = dataset.grid("decade_areas")[area]
    if inside.all() or not inside.any():
        raise InputError(f"decade_areas.csv: {area} must be 1 for some towns and 0 for others.")
    return Grouping((inside == 0).astype(np.int64), 2)


def in_households(dataset: Dataset, people: Floats) -> Floats:
    """Return the people who do not live in group quarters."""
    return people - in_group_quarters(dataset, people)


def town_rates(dataset: Dataset, regions: Grouping) -> TownRates:
    """Return the towns' rates: their own records, or estimates moved to the intercensal level."""

    def level(name: str) -> Floats:
        factors = regions.spread(dataset.grid("intercensal_levels")[name])
        return np.ones_like(factors) if f"town_{name}" in dataset.grids else factors

    at_home = ratio(in_households(dataset, dataset.launch), dataset.launch, 1.0)[:, FEMALE]
    births = town_birth_rates(dataset) * level("fertility")[:, None]
    return TownRates(
        births / np.maximum(at_home, _MIN_IN_HOUSEHOLDS),
        town_death_rates(dataset) * level("mortality")[:, None, None],
    )


def regional_model(
    dataset: Dataset, regions: Grouping, towns: TownRates, trends: Trends
) -> RegionalModel:
    """Build the regions' model by pooling their towns' rates and their counties' moves."""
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
    """Return the counties' annual moves across the regions' borders, half of each sex."""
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


def initial_estimate(
    dataset: Dataset, rates: TownRates, start: Floats, adjustment: Floats
) -> Floats:
    """Project the towns ten years on, before they are controlled to the regions.

    The result is survivors, hybrid migration, and an adjustment as a share of the survivors.
    """
    births = by_sex(
        dataset.step * rates.births * in_households(dataset, start)[:, FEMALE],
        sex_shares(dataset.assumptions.boys_per_girl),
    )
    survival = half_survival(rates.deaths, dataset.step)
    survivors = survive(survive(start, births, survival), births, survival)
    migration = HybridMigration(**dataset.grid("decade_migration").columns)
    return np.maximum(survivors * (1 + adjustment) + migration.net(start, survivors), 0)


def bridge(start: Floats, regions: Grouping, metro: Grouping, regional: Floats) -> Floats:
    """Turn the regions' projection into totals for the metro area and the rest of the state.

    Each keeps the share of each region's cells that it started with.
    """
    return metro.sum(regions.control(start, regional))


def half_decade_accounts(
    dataset: Dataset,
    rates: TownRates,
    regions: Grouping,
    decade: Decade,
    start: Floats,
    end: Floats,
) -> tuple[Draft, Domestic]:
    """Share the regions' births, deaths and moves among their towns, with the counties' flows."""
    counties = dataset.places.counties
    mothers = rates.births * mean_women(in_households(dataset, start), in_households(dataset, end))
    born = decade.births.sum(axis=-1)
    mothers *= regions.spread(ratio(born, regions.sum(mothers.sum(axis=-1))))[:, None]
    births = by_sex(mothers, sex_shares(dataset.assumptions.boys_per_girl))

    exposed = at_risk(start, births)
    expected = exposed * (1 - half_survival(rates.deaths, dataset.step))
    deaths = share_out(decade.deaths(regions.sum(start)), expected, exposed, regions)
    nobody = np.zeros_like(start)
    draft = Draft(start, mothers, births, deaths, nobody, nobody, end)

    def by_county(regional: Floats, as_the_counties: Floats) -> Floats:
        return counties.sum(regions.control(counties.control(end, as_the_counties), regional))

    abroad, survivors = dataset.grid("international"), draft.survivors
    leaving = abroad["emigration_rate"] * counties.sum(survivors)
    draft = replace(
        draft,
        immigration=among_towns(
            dataset, by_county(decade.moves.immigration, abroad["immigration"]), end
        ),
        emigration=among_towns(dataset, by_county(decade.moves.emigration, leaving), survivors),
    )
    flows = default_flows(dataset, draft, counties)
    lasting = _lasting_share(dataset, decade.moves, regions.sum(survivors))
    return draft, replace(
        flows,
        in_other_states=by_county(lasting * decade.moves.interstate_in, flows.in_other_states),
        out_other_states=by_county(lasting * decade.moves.interstate_out, flows.out_other_states),
    )


def _lasting_share(dataset: Dataset, moves: Moves, survivors: Floats) -> Floats:
    """Return the share of summed annual moves that leave someone elsewhere at a period's end.

    The model sums annual moves, while the ledger counts people.
    """
    summed = ratio(moves.interstate_out + moves.intrastate_out, survivors)
    return ratio(transitions(summed, 1, dataset.assumptions.transition_factor), summed, 1.0)
