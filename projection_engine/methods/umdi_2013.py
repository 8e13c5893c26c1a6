"""The UMass Donahue Institute's 2013 method."""

from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Ledger
from projection_engine.methods.method import Flows, Method, Option, Options, by_name
from projection_engine.methods.parts.regions_then_towns import (
    REGION,
    SHARED_DEPARTURES,
    SHARED_MISLEADS,
    TABLES_READ,
    TOWN_OPTIONS,
    regions_then_towns,
)
from projection_engine.methods.parts.residual_net import unexplained, with_residual


def _run(dataset: Dataset, options: Options) -> Ledger:
    moves = dataset.grid("region_moves").columns
    sizes = dataset.places.grouping(REGION).sum(dataset.launch.sum(axis=(1, 2)))
    international = with_residual(
        dataset.grid("region_base")["start"],
        missing=unexplained(dataset, moves),
        immigrants=dataset.step * moves["immigration"],
        direct=(sizes > options["direct_immigration_above"]).astype(float),
    )
    return regions_then_towns(dataset, options, moves, international)


_REPORT = (
    "UMass Donahue Institute, Long-term Population Projections for Massachusetts Regions and "
    "Municipalities, 2013"
)

_EXPLANATION = (
    (
        "Regions are projected first. In each five years some people die and some move away, "
        "at fixed rates for their age. Newcomers are a fixed share of two groups: people in "
        "the rest of the state and the states next door, and people in the rest of the US. "
        "Babies are born to the women who are there after these moves."
    ),
    (
        "Those rates do not explain all of a region's past change. What is left, the residual, "
        "is carried forward in proportion to the population and reported as international "
        "migration. It holds errors of measurement too, and it keeps each region near its past "
        "growth."
    ),
    (
        "Each town then repeats the net migration that it had between the last two censuses: "
        "as a rate in a large town, and as a number of people in a small one. Towns are scaled "
        "to add up to their region at every age. A town that grew fast therefore keeps growing "
        "fast."
    ),
)

_DEPARTURES = (
    *SHARED_DEPARTURES,
    (
        "The residual comes from an average five years of the last decade. The report used the "
        "last five, from an interpolated start."
    ),
    (
        "The report prints no formula for direct immigration. Its tables move with each "
        "region's population, so we use a rate on that."
    ),
    (
        "Fertility is averaged over the two age groups that a woman passes through, and "
        "infants can die, as the Institute's 2022 report spells out. The 2013 text omits both."
    ),
    (
        "The first period is aligned to the Census Bureau's estimates, as in all our methods. "
        "The report aligned nothing."
    ),
)

_MISLEADS = (
    (
        "Net international migration here includes the error in every other term, so do not "
        "quote it as immigration."
    ),
    *SHARED_MISLEADS,
)

UMDI_2013 = Method(
    name="umdi-2013",
    label="UMDI 2013",
    summary=(
        "Each region's arrivals and departures carry on at survey rates, corrected to match its "
        "last decade. Towns repeat their own net migration within their region's total."
    ),
    report=_REPORT,
    explanation=_EXPLANATION,
    departures=_DEPARTURES,
    misleads=_MISLEADS,
    options=by_name(
        Option(
            "direct_immigration_above",
            "Region size for direct immigration",
            "A region with more people at the launch has its immigrants estimated directly. The "
            "residual takes up the rest either way, so this moves the result very little.",
            default=1_000_000,
            limits=(0, 10_000_000),
            whole=True,
        ),
        *TOWN_OPTIONS,
    ),
    run=_run,
    flows=Flows.MOVES,
    students_follow_children=True,
    repeats_a_decade=True,
    residual_as_international=True,
    tables=(*TABLES_READ, "region_base"),
)
