"""The UMass Donahue Institute's 2013 method."""

from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Ledger
from projection_engine.methods.method import Flows, Method, Option, Options, by_name
from projection_engine.methods.notes import umdi_2013 as notes
from projection_engine.methods.parts.regions_then_towns import (
    REGION,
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


UMDI_2013 = Method(
    name="umdi-2013",
    label="UMDI 2013",
    summary=(
        "Each region's arrivals and departures carry on at survey rates, corrected to match its "
        "last decade. Towns repeat their own net migration within their region's total."
    ),
    report=notes.REPORT,
    explanation=notes.EXPLANATION,
    departures=notes.DEPARTURES,
    misleads=notes.MISLEADS,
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
