"""Hamilton-Perry: every cohort changes as the one of its age did between the last two censuses."""

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import comparable
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.ledger import Draft, Ledger
from projection_engine.errors import InputError
from projection_engine.methods.method import Flows, Method, Option, Options, by_name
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
    """Project (year, town, sex, age) from the ratios alone, which need only two censuses."""
    weights = {
        dataset.launch_year: 1 - earlier_weight,
        dataset.launch_year - CENSUS_INTERVAL: earlier_weight,
    }
    ratios = np.sum([w * _ratios(dataset, year) for year, w in weights.items() if w], axis=0)
    return trajectory(dataset.launch, ratios, Interval.of(dataset.ages), len(dataset.years) - 1)


def _ratios(dataset: Dataset, year: int) -> Floats:
    """Return the ratios of the decade to `year`: from its censuses, or the dataset's estimate."""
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


_REPORT = (
    "Hamilton and Perry's cohort-change ratios, as described in UMass Donahue Institute, "
    "Long-term Population Projections for Massachusetts Regions and Municipalities, 2015"
)

_EXPLANATION = (
    (
        "If a {town} had 100 women aged 30 to 34 at one census, and 120 aged 40 to 44 at the "
        "next, then every later group of women that age also grows by a fifth in ten years. "
        "One ratio stands for deaths and moves together. Children under 10 keep their "
        "proportion to the women who could be their mothers."
    ),
    (
        "Nothing holds a {town} back, so one that grew fast for a decade keeps that pace to the "
        "end, and one that shrank keeps shrinking. A {town}'s last decade says little about its "
        "next. Use this method to see what plain repetition would give, and to judge the "
        "others against it."
    ),
)

_DEPARTURES = (
    "The ratios step ten years at a time. The years halfway between are our interpolation.",
    (
        "Where the first period has been observed, it is aligned to the record, and each "
        "cohort carries its correction forward."
    ),
    (
        "Neighboring age groups never share a ratio, so they drift apart, and later age "
        "pyramids are saw-toothed. We leave that as the method gives it: add two groups "
        "together."
    ),
    "Ratios for very small cohorts are drawn toward the {county}'s.",
    (
        "Unless the dataset has {town} ages counted at both censuses, the ratios rest on "
        "estimated ages. They then hold only as much of the change in a {town}'s mix of ages as "
        "its births, schools and surveys show."
    ),
)

_MISLEADS = (
    (
        "The method has no births, deaths or moves of its own. Those shown come from the "
        "dataset's rates, and domestic migration is the remainder. So gains in life "
        "expectancy, and changes in fertility, appear as migration and do not change the "
        "baseline population."
    ),
    "Growth compounds without limit, so a {town} that grew fast can double.",
    (
        "Neighboring age groups never share a ratio, so they drift apart and the pyramid "
        "becomes saw-toothed. Read ten-year groups."
    ),
    (
        "A college {town}'s students follow the number of local children ten years earlier, not "
        "enrollment."
    ),
)

HAMILTON_PERRY = Method(
    name="hamilton-perry",
    label="Hamilton-Perry",
    summary=(
        "The simple yardstick: each age group in each place grows or shrinks as it ages, just as "
        "it did between the last two censuses."
    ),
    report=_REPORT,
    explanation=_EXPLANATION,
    departures=_DEPARTURES,
    misleads=_MISLEADS,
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
