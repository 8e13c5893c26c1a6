"""The recommended method: gross migration for counties, and stayers and arrivals for towns."""

from dataclasses import replace

import numpy as np

from projection_engine.arrays import Floats, Grouping
from projection_engine.dataset.default_rates import VITAL, uses_default_rates
from projection_engine.dataset.model import Dataset
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.ledger import Draft, Ledger
from projection_engine.demography.step import step
from projection_engine.methods.method import Method, Option, Options, by_name
from projection_engine.methods.parts.counties import (
    NATIONAL_WEIGHT,
    averaged,
    calibrate,
    county_rates,
    excess_a_year,
)
from projection_engine.methods.parts.group_quarters import missed_students
from projection_engine.methods.parts.periods import Advance, run_periods
from projection_engine.methods.parts.towns import advance_towns, share_trend, town_moves

# validation/selection.py chooses the weight.
TREND_WEIGHT = 0.3
TREND_HALF_LIFE = 15  # years


def _run(dataset: Dataset, options: Options) -> Ledger:
    return run_periods(dataset, recommended_advance(dataset, options), dataset.places.counties)


def recommended_advance(dataset: Dataset, options: Options) -> Advance:
    """Return the function that projects one period of this method."""
    counties = dataset.places.counties
    migration = calibrate(dataset, options["recent_weight"])
    excess = excess_a_year(dataset, options["recent_weight"])
    moves, trend = town_moves(dataset), options["trend_weight"] * share_trend(dataset)

    def advance(start: Floats, end_year: int) -> tuple[Draft, Domestic]:
        rates = county_rates(dataset, migration, end_year)
        county = step(counties.sum(start), rates, Grouping.each_alone(counties.count))

        damping = 0.5 ** ((end_year - dataset.step - dataset.launch_year) / TREND_HALF_LIFE)
        totals = start.sum(axis=(1, 2)) * np.exp(trend * damping * dataset.step)
        if end_year <= dataset.first_change_year and "town_observed" in dataset.grids:
            totals = dataset.grid("town_observed")["population"]
            totals = totals - missed_students(dataset).sum(axis=(1, 2))
        weight = options["national_weight"]
        cells = averaged(dataset, county.start, county.end, excess, end_year, weight)
        draft = advance_towns(dataset, start, moves, replace(county, end=cells), totals, end_year)
        return draft, Domestic(
            county.in_other_states,
            county.out_other_states,
            county.in_within_state,
            county.out_within_state,
        )

    return advance


def _on_dataset(dataset: Dataset) -> tuple[str, ...]:
    """Return the sentence that says where the method's trends come from for this dataset."""
    if not uses_default_rates(dataset, "nation_totals"):
        return ("The trends are the Congressional Budget Office's, for the nation.",)
    return (
        (
            "This dataset has no national projection, trends or surveys of movers. All its places "
            "together stand in for the nation, birth and death rates stay level, and immigration "
            "is part of all net migration."
        ),
    )


_EXPLANATION = (
    (
        "Each {county}'s people age five years at a time. Birth and death rates start from the "
        "{county}'s recent ones and follow the dataset's trend."
    ),
    (
        "People leave at the rates of their age, and arrive in step with the same age group "
        "in the rest of the nation, so students are replaced as they graduate. Immigration "
        "returns to its long-run level."
    ),
    (
        "Fast and slow growers return to the nation's pace, but slowly. Each {county}'s total is "
        "averaged with one that follows the nation's growth plus a fading part of the {county}'s "
        "recent lead or lag. Movers make up the difference."
    ),
    (
        "Each {town}'s own people age, have children, and stay or leave, and it draws a share of "
        "its {county}'s arrivals at each age. So older people age in place, while students and "
        "young renters are replaced."
    ),
    (
        "A {town}'s total keeps its share of the {county} and a little of its recent trend, "
        "because its last decade says little about its next. Movers make up the difference."
    ),
)

RECOMMENDED = Method(
    name="recommended",
    label="Recommended",
    summary=(
        "Recent births, deaths and moves carry on. Each place's own people age, have children "
        "and move, and its total keeps a little of its recent trend."
    ),
    explanation=_EXPLANATION,
    options=by_name(
        Option(
            "recent_weight",
            "Weight on the latest years' moves",
            "Net domestic migration is a blend of the decade before the launch (0) and the "
            "years since (1). The default weights each year about equally.",
            default=0.35,
            table="observed",
            limits=(0.0, 1.0),
        ),
        Option(
            "national_weight",
            "Weight on the nation's growth",
            "An area's total is a blend of its own births, deaths and moves carried on (0) "
            "and the nation's growth plus a fading part of the area's lead or lag (1).",
            default=NATIONAL_WEIGHT,
            limits=(0.0, 1.0),
        ),
        Option(
            "trend_weight",
            "Weight on a place's own trend",
            "How much of a place's gain or loss in the last decade, against the larger area around "
            f"it, carries on. It halves every {TREND_HALF_LIFE} years.",
            default=TREND_WEIGHT,
            limits=(0.0, 1.0),
        ),
    ),
    run=_run,
    needs=VITAL,
    on_dataset=_on_dataset,
    tables=(
        "population",
        "census_totals",
        "observed",
        "town_observed",
        "group_quarters",
        "fertility",
        "fertility_trend",
        "town_fertility",
        "town_factors",
        "town_movers",
        "town_migration",
        "mortality",
        "town_mortality",
        "mortality_trend",
        "move_rates",
        "base_migration",
        "international",
        "destinations",
        "migrant_pool",
        "nation_totals",
        "county_trend",
    ),
)
