"""The UMass Donahue Institute's 2015 method, as far as its regional profiles reveal it."""

from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Ledger
from projection_engine.methods.method import Flows, Method, Option, Options, by_name
from projection_engine.methods.parts.regional_gross import MoveRates, as_count
from projection_engine.methods.parts.regions_then_towns import (
    SHARED_DEPARTURES,
    SHARED_MISLEADS,
    TABLES_READ,
    TOWN_OPTIONS,
    regions_then_towns,
)


def _run(dataset: Dataset, options: Options) -> Ledger:
    moves = _two_periods(dataset, options["earlier_survey_weight"])
    immigrants = dataset.step * moves["immigration"]
    staying = (1 - options["emigrant_share"]) * immigrants.sum(axis=(1, 2))
    return regions_then_towns(dataset, options, moves, as_count(immigrants, staying))


def _two_periods(dataset: Dataset, weight: float) -> MoveRates:
    """Blend the move rates of the two survey periods. `weight` is on the earlier."""
    later = dataset.grid("region_moves")
    earlier = dataset.grids.get("region_moves_earlier", later)
    return {name: weight * earlier[name] + (1 - weight) * later[name] for name in later.columns}


_REPORT = (
    "UMass Donahue Institute, Long-term Population Projections for Massachusetts Regions and "
    "Municipalities, 2015, Section III"
)

_EXPLANATION = (
    (
        "This revises the 2013 method. Regions still gain and lose people at fixed survey "
        "rates, now averaged over two periods, and towns still repeat their own net migration "
        "within their region's total."
    ),
    (
        "The residual is gone, so nothing holds a region to its past growth. Each region "
        "instead gains the same number of people from abroad in every period. Moves within the "
        "US are adjusted to meet the Census Bureau's estimates in the first period only, and "
        "then return to the survey's rates."
    ),
)

_DEPARTURES = (
    (
        "Our copy of the report lacks its methods chapter. We inferred four revisions from its "
        "regional profiles: no residual, net international migration as a count, two survey "
        "periods, and an adjusted first period. All else, towns included, follows the 2013 "
        "report."
    ),
    (
        "The report says of its largest region that about a third of immigrants leave again. "
        "We apply that share to every region and age. Equal weights for the surveys are a "
        "guess."
    ),
    *SHARED_DEPARTURES,
    (
        "The first period's births, deaths and international migration are aligned to the "
        "Census Bureau's too, and by county. The report adjusted only domestic migration, by "
        "region."
    ),
)

_MISLEADS = SHARED_MISLEADS

UMDI_2015 = Method(
    name="umdi-2015",
    label="UMDI 2015",
    summary=(
        "Each region's arrivals and departures carry on at survey rates, with a steady number of "
        "immigrants. Towns repeat their own net migration within their region's total."
    ),
    report=_REPORT,
    explanation=_EXPLANATION,
    departures=_DEPARTURES,
    misleads=_MISLEADS,
    options=by_name(
        Option(
            "emigrant_share",
            "Share of immigrants who leave again",
            "Net international migration is the arrivals from abroad, less this share of them.",
            default=1 / 3,
            limits=(0.0, 1.0),
        ),
        Option(
            "earlier_survey_weight",
            "Weight on the earlier survey period",
            "Moves within the US are a blend of two overlapping survey periods: the later (0) and "
            "the earlier (1).",
            default=0.5,
            limits=(0.0, 1.0),
        ),
        *TOWN_OPTIONS,
    ),
    run=_run,
    flows=Flows.MOVES,
    students_follow_children=True,
    repeats_a_decade=True,
    tables=(*TABLES_READ, "region_moves_earlier"),
)
