"""The frame of the 2013 and 2015 series: regions by gross migration, and their towns by net."""

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.ledger import Draft, Ledger
from projection_engine.methods.method import Option, Options
from projection_engine.methods.parts.periods import run_periods
from projection_engine.methods.parts.regional_gross import (
    International,
    MoveRates,
    gross_step,
    pools_at,
    regional_vital,
)
from projection_engine.methods.parts.residual_net import TownRules, project_towns, town_rates

REGION = "region"

TOWN_OPTIONS = (
    Option(
        "own_vital_rates_from",
        "Smallest town with its own birth and death rates",
        "A town with fewer people, at the census before the launch, takes its region's rates.",
        default=10_000,
        limits=(0, 100_000),
        whole=True,
    ),
    Option(
        "migration_rates_from",
        "Smallest town with migration rates",
        "A town with fewer people, at the census before the launch, gains or loses the same "
        "number of migrants in every period.",
        default=10_000,
        limits=(0, 100_000),
        whole=True,
    ),
)

TABLES_READ = (
    "population",
    "observed",
    "town_observed",
    "group_quarters",
    "fertility",
    "mortality",
    "town_fertility",
    "town_mortality",
    "town_factors",
    "town_migration",
    "origin_pools",
    "region_moves",
)


def regions_then_towns(
    dataset: Dataset, options: Options, moves: MoveRates, international: International
) -> Ledger:
    regions = dataset.places.grouping(REGION)
    vital = regional_vital(dataset, regions)
    rules = TownRules(options["own_vital_rates_from"], options["migration_rates_from"])
    towns = town_rates(dataset, "town_migration", regions, rules)

    def advance(start: Floats, end_year: int) -> tuple[Draft, Domestic]:
        pools = pools_at(dataset, end_year - dataset.step)
        region, flows = gross_step(
            regions.sum(start), vital, moves, pools, international, dataset.step
        )
        return project_towns(dataset, start, towns, region, regions), flows

    return run_periods(dataset, advance, regions)
