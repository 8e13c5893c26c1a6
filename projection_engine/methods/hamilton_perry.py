"""Hamilton-Perry: every cohort changes as the one of its age did between the last two censuses."""

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import comparable
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.ledger import Draft, Ledger
from projection_engine.errors import InputError
from projection_engine.methods.method import Flows, Method, Option, Options, by_name
from projection_engine.methods.notes import hamilton_perry as notes
from projection_engine.methods.parts.cohort_change import (
    CENSUS_INTERVAL,
    Interval,
    follow,
    shrunk_ratios,
    trajectory,
)
from projection_engine.methods.parts.migration import default_flows
from projection_engine.methods.parts.periods import derive_components, run_periods


def unaligned_population(dataset: Dataset, earlier_weight: float = 0.0) -> Floats:
    """(year, town, sex, age) from the ratios alone. Two censuses are all that this needs."""
    weights = {
        dataset.launch_year: 1 - earlier_weight,
        dataset.launch_year - CENSUS_INTERVAL: earlier_weight,
    }
    ratios = np.sum([w * _ratios(dataset, year) for year, w in weights.items() if w], axis=0)
    return trajectory(dataset.launch, ratios, Interval.of(dataset.ages), len(dataset.years) - 1)


def _ratios(dataset: Dataset, year: int) -> Floats:
    """For the decade that ends in `year`: from its two censuses, or else the dataset's estimate."""
    censuses, before = dataset.ages_by_census(), year - CENSUS_INTERVAL
    if before in censuses and year in censuses:
        # A place left out of both censuses takes its parent's ratios.
        pair = np.stack([censuses[before], censuses[year]])
        earlier, later = pair * comparable(*pair.sum(axis=(2, 3)))[:, None, None]
        return shrunk_ratios(earlier, later, Interval.of(dataset.ages), dataset.places.counties)
    estimated = dataset.grids.get("cohort_ratios")
    if estimated and year in estimated.years:
        return estimated.at(year, "ratio")
    missing = " and ".join(str(census) for census in (before, year) if census not in censuses)
    raise InputError(
        f"Cohort-change ratios for {before} to {year} need earlier_population.csv in the dataset, "
        f"with the population by sex and age in {missing}."
    )


def _run(dataset: Dataset, options: Options) -> Ledger:
    counties, one_step = dataset.places.counties, Interval.of(dataset.ages, dataset.step)
    path = unaligned_population(dataset, options["earlier_weight"])

    def advance(start: Floats, end_year: int) -> tuple[Draft, Domestic]:
        at = dataset.years.index(end_year)
        draft = derive_components(
            dataset, start, follow(start, path[at - 1], path[at], one_step), end_year
        )
        return draft, default_flows(dataset, draft, counties)

    return run_periods(dataset, advance, counties)


HAMILTON_PERRY = Method(
    name="hamilton-perry",
    label="Hamilton-Perry",
    summary=(
        "The simple yardstick: each age group in each town grows or shrinks as it ages, just as it "
        "did between the last two censuses."
    ),
    report=notes.REPORT,
    explanation=notes.EXPLANATION,
    departures=notes.DEPARTURES,
    misleads=notes.MISLEADS,
    options=by_name(
        Option(
            "earlier_weight",
            "Weight on the decade before last",
            "The ratios are a blend of the last decade between censuses (0) and the one before it "
            "(1). At 0.5 they are the average of the two.",
            default=0.0,
            limits=(0.0, 1.0),
        ),
    ),
    run=_run,
    needs=(),
    flows=Flows.BORROWED,
    students_follow_children=True,
    repeats_a_decade=True,
    tables=(
        "population",
        "earlier_population",
        "cohort_ratios",
        "observed",
        "town_observed",
        "group_quarters",
        "fertility",
        "town_fertility",
        "fertility_trend",
        "mortality",
        "town_mortality",
        "mortality_trend",
        "town_factors",
        "international",
        "move_rates",
        "destinations",
    ),
)
