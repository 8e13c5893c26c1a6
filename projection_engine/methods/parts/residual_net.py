"""Project towns and regions by residual net migration.

Call `town_rates` once, and then `project_towns` for each period.
"""

from dataclasses import dataclass, replace

import numpy as np

from projection_engine.arrays import EPSILON, Floats, Grouping, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import at_risk, by_sex, mean_women, merge_oldest
from projection_engine.demography.fitting import share_out
from projection_engine.demography.ledger import Draft
from projection_engine.methods.parts.migration import share_by_weight, town_international
from projection_engine.methods.parts.regional_gross import (
    International,
    MoveRates,
    Pools,
    Vital,
    as_cohorts,
    domestic_flows,
    finish,
    regional_vital,
    survive,
)


@dataclass(frozen=True, eq=False)
class NetRates:
    """A period's rates, held constant. Migration is a rate plus a count; usually one is zero."""

    vital: Vital
    rate: Floats  # (place, sex, cohort): net migrants per person at the start
    count: Floats


@dataclass(frozen=True)
class TownRules:
    """The sizes, at the census before the launch, from which a town uses its own rates."""

    own_vital_rates_from: float  # a smaller town takes its region's fertility and survival
    migration_rates_from: float  # a smaller town repeats its count of net migrants
    college_bedrooms: bool = False  # whether the dataset's named towns keep their own fertility


def town_rates(dataset: Dataset, table: str, regions: Grouping, rules: TownRules) -> NetRates:
    """Return the towns' rates, with their migration from `table`, as `rules` allow."""
    migration, size = dataset.grid(table), _size_before_launch(dataset)
    own_survival = own_fertility = size >= rules.own_vital_rates_from
    if rules.college_bedrooms:
        own_fertility = own_fertility | (dataset.grid("town_exceptions")["college_bedroom"] > 0)

    own = regional_vital(dataset, Grouping.each_alone(len(size)))
    pooled = regional_vital(dataset, regions)
    vital = Vital(
        np.where(own_survival[:, None, None], own.survival, regions.spread(pooled.survival)),
        np.where(own_fertility[:, None], own.fertility, regions.spread(pooled.fertility)),
        own.sex_shares,
    )
    by_rate = (size >= rules.migration_rates_from)[:, None, None]
    return NetRates(
        vital,
        rate=np.where(by_rate, migration["rate"], 0),
        count=np.where(by_rate, 0, migration["net"]),
    )


def net_step(start: Floats, rates: NetRates) -> Draft:
    """Survive, migrate and give birth. Infants live where their mothers do, so have no rate."""
    net = rates.rate * as_cohorts(start) + rates.count
    settled = np.maximum(survive(start, rates.vital) + net, 0)
    # The residual has international migration in it already.
    return finish(start, settled, lambda cohorts, _: (0 * cohorts, 0 * cohorts), rates.vital)


def control(draft: Draft, parent: Draft, parents: Grouping) -> Draft:
    """Give each place its share of each of its parent's cohorts, and of its parent's events."""
    end = parents.control(draft.end, parent.end)
    women = mean_women(draft.start, end)
    mothers = np.where(women > EPSILON, draft.births_by_mother, 0) + 1e-9 * women
    births_by_mother = parents.control(mothers, parent.births_by_mother)
    shares = ratio(parent.births, parent.births.sum(axis=-1, keepdims=True))
    births = by_sex(births_by_mother, parents.spread(shares))
    exposed = at_risk(draft.start, births)
    deaths = share_out(parent.deaths, draft.deaths, exposed, parents)
    survivors = merge_oldest(exposed - deaths)
    return Draft(
        start=draft.start,
        births_by_mother=births_by_mother,
        births=births,
        deaths=deaths,
        immigration=share_by_weight(parent.immigration, draft.immigration, end, parents),
        emigration=share_by_weight(parent.emigration, draft.emigration, survivors, parents),
        end=end,
    )


def project_towns(
    dataset: Dataset, start: Floats, rates: NetRates, parent: Draft, parents: Grouping
) -> Draft:
    """Project the towns one period on their own rates, and control them to their parents."""
    own = net_step(start, rates)
    arriving, leaving = town_international(dataset, own.survivors, own.end)
    return control(replace(own, immigration=arriving, emigration=leaving), parent, parents)


def _size_before_launch(dataset: Dataset) -> Floats:
    census = dataset.grid("census_totals")
    earlier = [year for year in census.years if year < dataset.launch_year]
    return census.at(earlier[-1], "population") if earlier else dataset.launch.sum(axis=(1, 2))


def unexplained(dataset: Dataset, moves: MoveRates) -> Floats:
    """Return the base period's net migrants, less those that the domestic rates predict."""
    base, pools = dataset.grid("region_base"), dataset.grid("origin_pools")
    past = [year for year in pools.years if year < dataset.launch_year] or [dataset.launch_year]
    border, distant = (
        np.mean([pools.at(year, pool) for year in past], axis=0) for pool in ("border", "distant")
    )
    flows = domestic_flows(
        moves, base["start"], base["survivors"], Pools(border, distant), dataset.step
    )
    return base["net"] - flows.arrivals + flows.departures


def with_residual(
    base_start: Floats, missing: Floats, immigrants: Floats, direct: Floats
) -> International:
    """Return international migration that includes the `missing` net migrants, as a ratio.

    Elsewhere the immigrants only split the net into its two flows.
    """
    cohorts = as_cohorts(base_start)
    immigration_rate = ratio(immigrants, cohorts)
    direct_rate = immigration_rate * direct[:, None, None]
    residual_ratio = ratio(missing, cohorts) - direct_rate

    def international(start: Floats, survivors: Floats) -> tuple[Floats, Floats]:
        return immigration_rate * start, direct_rate * start + residual_ratio * survivors

    return international
