"""What the 2013 and 2015 methods share: regions by gross migration, and their towns by net."""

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

# What the Methods page says of both the 2013 and the 2015 method.
SHARED_DEPARTURES = (
    (
        "The report took each region's moves from survey microdata. The bundled rates are our "
        "estimate: the state's net flows by age are the survey's, and the regions differ as they "
        "did between the last two censuses."
    ),
    (
        "The report had each town's births and deaths. Here a town's recorded births set the "
        "level of its county's birth rates, and it takes the county's death rates unless you "
        "import its own."
    ),
    (
        "No more people can leave a region than live there, though five times a one-year rate can "
        "say so."
    ),
)

SHARED_MISLEADS = (
    (
        "A town's last decade repeats with no limit on housing, so a town that grew or shrank "
        "fast can reach an implausible size."
    ),
    (
        "A large college town's students are a multiple of its own children, as in the report. "
        "Where births have fallen, the method shrinks the town whatever its college enrolls."
    ),
    (
        "Moves are five times a one-year rate, so they count a person who moves twice. They are "
        "larger than the recommended method's, and a change to migration acts more strongly."
    ),
)


def regions_then_towns(
    dataset: Dataset, options: Options, moves: MoveRates, international: International
) -> Ledger:
    """Project the regions with these moves, and control the towns to them in each period."""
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
