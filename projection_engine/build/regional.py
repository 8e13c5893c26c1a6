"""Estimate the regions' gross migration, which the reports took from ACS microdata.

The state's flows by age are the ACS's. Each region's flows start as its part of the counties',
and are fitted to how its net migration differed from the rest of the state's between the censuses.
"""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio
from projection_engine.build import gross_migration, outlook, town_factors
from projection_engine.build.base_decade import ASSUMPTIONS, BaseDecade
from projection_engine.build.launch import closed_estimates
from projection_engine.build.sources import acs, nation
from projection_engine.build.sources.folder import AGES
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.demography.cohorts import at_risk, merge_oldest
from projection_engine.demography.gross_flows import Domestic, fit_to_net
from projection_engine.methods.parts.regional_gross import Pools, at_risk_of_arriving

_STEP = AGES.width
_FIRST_SURVEY_YEAR = 2007
_YEARS_BETWEEN_SURVEYS = 2  # the 2015 report's two periods are 2005-09 and 2007-11
_MOVES = (
    "American Community Survey movers for the state, shared among areas by the residual between "
    "the censuses and by IRS flows. Not from microdata"
)


@dataclass(frozen=True, eq=False)
class AveragePeriod:
    """An average period of the base decade, by (town, sex, age or cohort)."""

    start: Floats
    survivors: Floats
    end: Floats
    immigration: Floats
    emigration: Floats


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the areas' move rates, the regions' base period and the pools of migrants."""
    sources, regions = base.sources, base.grouping("region")
    years = (base.launch_year - 2 * _STEP, base.launch_year - _STEP, *base.years)
    pools, towns = _pools(base), average_period(base)
    base_pools = Pools(*pools[:2].mean(axis=0))
    rates = gross_migration.move_rates(sources, base.survivors.mean(axis=0))
    shares = gross_migration.destinations(sources, base.launch.sum(axis=(1, 2)))
    from_border = nation.share_of_arrivals(sources.uncut)

    def moves(name: str, areas: Grouping, survey: range) -> tuple[Grid, TableInfo]:
        prior = _from_counties(towns, sources.counties, areas, rates, shares)
        flows = _fitted(towns, areas, prior, *gross_migration.interstate_rates(sources, survey))
        columns = _as_rates(towns, areas, flows, from_border, base_pools)
        return Grid(name, columns), TableInfo(_MOVES, f"{survey[0]}-{survey[-1]}", "estimate")

    earlier, later = _survey_periods(base)
    average = {
        "start": regions.sum(towns.start),
        "survivors": regions.sum(towns.survivors),
        "net": regions.sum(towns.end - towns.survivors),
    }
    return [
        moves("region_moves", regions, later),
        moves("region_moves_earlier", regions, earlier),
        moves("migpuma_moves", base.grouping("migpuma"), acs.mover_years(sources)),
        (
            Grid("region_base", average),
            TableInfo("The residual between the censuses", f"{years[0]}-{years[2]}", "estimate"),
        ),
        (
            Grid("origin_pools", {"border": pools[:, 0], "distant": pools[:, 1]}, years),
            TableInfo(
                "NCHS; the Weldon Cooper Center's state shares of the Congressional Budget "
                "Office's national projection",
                f"{years[0]}-{years[-1]}",
                "assumption",
            ),
        ),
    ]


def _survey_periods(base: BaseDecade) -> tuple[range, range]:
    """Return two overlapping five-year periods, the later ending by the year after the launch."""
    last = min(acs.mover_years(base.sources)[-1], base.launch_year + 1)
    earlier, later = (
        range(max(end + 1 - _STEP, _FIRST_SURVEY_YEAR), end + 1)
        for end in (last - _YEARS_BETWEEN_SURVEYS, last)
    )
    return earlier, later


def _pools(base: BaseDecade) -> Floats:
    """Return people by (year, border or distant states, sex, age), from a decade before launch."""
    sources, launch = base.sources, base.launch_year
    past = nation.pools(sources, nation.ESTIMATES, range(launch - 2 * _STEP, launch + 1, _STEP))
    if not sources.has(nation.PROJECTIONS):
        future = outlook.by_cohort_change(past[1], past[2], len(base.years) - 1)
        return np.concatenate([past[:1], future])

    decades = nation.pools(sources, nation.PROJECTIONS, base.years[::2])
    past[1] = closed_estimates(past[1], past[2], counted=decades[0])
    shares = np.repeat(decades / decades.sum(axis=1, keepdims=True), 2, axis=0)
    future = (shares[:-1] + shares[1:]) / 2 * outlook.migrant_pool(base)[1:, None]
    return np.concatenate([past[:2], future])


def average_period(base: BaseDecade) -> AveragePeriod:
    """Average the two halves of the base decade, for the towns."""
    sources, counties = base.sources, base.sources.counties
    middle = counties.control(base.earlier + base.launch, base.county_cells[1])
    start, end = (base.earlier + middle) / 2, (middle + base.launch) / 2
    exposed = merge_oldest(at_risk(start, end[..., 0]))
    survivors = counties.control(exposed, base.survivors.mean(axis=0))

    abroad = gross_migration.international(sources, base.launch_year, counties.sum(survivors))
    arriving = abroad["immigration"] / counties.sum(survivors)
    ties = town_factors.mover_factors(sources, base.launch, arriving, "abroad")[:, None, None]
    leaving = abroad["emigration_rate"] * counties.sum(survivors)
    return AveragePeriod(
        start,
        survivors,
        end,
        immigration=counties.control(end * ties, _STEP * abroad["immigration"]),
        emigration=counties.control(survivors * ties, _STEP * leaving),
    )


def _from_counties(
    towns: AveragePeriod,
    counties: Grouping,
    areas: Grouping,
    rates: dict[str, Floats],
    shares: Floats,
) -> Domestic:
    """Return a period's moves across the areas' borders, spreading a county's movers evenly."""
    people = (towns.survivors + towns.end) / 2
    exposure = _STEP * counties.sum(people)
    in_county = np.eye(counties.count)[counties.parent_of]
    parts = areas.sum(in_county[..., None, None] * counties.shares(people)[:, None])

    local = ASSUMPTIONS.change_town_share * rates["within_county"]
    by_county = np.einsum("osa,od->odsa", exposure * rates["out_other_counties"], shares)
    by_county += np.einsum("osa,od->odsa", exposure * local, np.eye(counties.count))
    between = np.einsum("rosa,odsa,qdsa->rqsa", parts, by_county, parts)
    between *= (1 - np.eye(areas.count))[..., None, None]
    return Domestic(
        in_other_states=(parts * exposure * rates["in_other_states"]).sum(axis=1),
        out_other_states=(parts * exposure * rates["out_other_states"]).sum(axis=1),
        in_within_state=between.sum(axis=0),
        out_within_state=between.sum(axis=1),
    )


def _fitted(
    towns: AveragePeriod, areas: Grouping, prior: Domestic, arriving: Floats, leaving: Floats
) -> Domestic:
    """Fit flows to the survey's net for the state, and the censuses' contrasts between areas."""
    survivors = areas.sum(towns.survivors)
    net = areas.sum(towns.end - towns.survivors - towns.immigration + towns.emigration)
    exposure = _STEP * (towns.survivors + towns.end).sum(axis=0) / 2
    shift = exposure * (arriving - leaving) - net.sum(axis=0)
    crossing = prior.in_other_states + prior.out_other_states
    net += shift * crossing / crossing.sum(axis=0)
    return fit_to_net(prior, np.maximum(net, -survivors), survivors)


def _as_rates(
    towns: AveragePeriod, areas: Grouping, flows: Domestic, from_border: Floats, pools: Pools
) -> dict[str, Floats]:
    """Turn a period's flows into the annual columns of a table of moves."""
    survivors = areas.sum(towns.survivors)
    nearby, distant = at_risk_of_arriving(areas.sum(towns.start), pools)
    from_nearby = flows.in_within_state + from_border * flows.in_other_states
    by_period = {
        "out_other_states": ratio(flows.out_other_states, survivors),
        "out_within_state": ratio(flows.out_within_state, survivors),
        "in_nearby": ratio(from_nearby, nearby),
        "in_distant": ratio((1 - from_border) * flows.in_other_states, distant),
        "immigration": areas.sum(towns.immigration),
    }
    columns = {name: values / _STEP for name, values in by_period.items()}
    columns["nearby_within_state"] = ratio(flows.in_within_state, from_nearby)
    return {name: values * (AGES.lower > 0) for name, values in columns.items()}
