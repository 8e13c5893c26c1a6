"""MAPC's 2014 method: ten-year steps for two regions, and towns controlled to them."""

from collections.abc import Mapping
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.ledger import Draft, Ledger
from projection_engine.methods.method import Flows, Method, Option, Options, by_name
from projection_engine.methods.parts.decade import (
    Decade,
    RegionalModel,
    Trends,
    bridge,
    half_decade_accounts,
    in_households,
    initial_estimate,
    inside_and_outside,
    plan_decade,
    regional_model,
    town_rates,
)
from projection_engine.methods.parts.periods import run_periods

_TRENDS = {
    "interstate_in": "the rate of arrivals from other states",
    "interstate_out": "the rate of departures to other states",
    "intrastate_in": "the rate of moves into the five counties from the rest of the state",
    "intrastate_out": "the rate of moves from the five counties to the rest of the state",
    "international": "the number of net migrants from abroad",
}
_OLDEST = 200
# Each adjustment's label, and the ages at a decade's end to which it applies.
_ADJUSTMENTS: Mapping[str, tuple[str, tuple[int, int]]] = {
    "type_adjustment_under_20": ("community type, under 20", (0, 19)),
    "type_adjustment_20_to_34": ("community type, 20 to 34", (20, 34)),
    "type_adjustment_35_to_64": ("community type, 35 to 64", (35, 64)),
    "type_adjustment_65_and_over": ("community type, 65 and over", (65, _OLDEST)),
    "town_adjustment": ("town, all ages", (0, _OLDEST)),
}


class _Plan(NamedTuple):
    """A decade's regional plan, and the towns through it."""

    decade: Decade
    first: Floats
    middle: Floats
    initial: Floats  # the towns' own estimate of its end, before control


def regions_and_model(dataset: Dataset, options: Options) -> tuple[Grouping, RegionalModel]:
    """Return the two regions, and their model with the options' trends."""
    regions = inside_and_outside(dataset, "core")
    trends = Trends(*(options[f"{flow.name}_trend"] for flow in fields(Trends)))
    return regions, regional_model(dataset, regions, town_rates(dataset, regions), trends)


def _run(dataset: Dataset, options: Options) -> Ledger:
    regions, model = regions_and_model(dataset, options)
    metro = inside_and_outside(dataset, "metro")
    rates, adjustment = town_rates(dataset, regions), _adjustment(dataset, options)
    decades: list[_Plan] = []

    def begin_decade(start: Floats, year: int) -> _Plan:
        pool = float(dataset.grid("migrant_pool").at(year, "population").sum())
        at_home = regions.sum(in_households(dataset, start))
        decade = plan_decade(model, regions.sum(start), at_home, pool, year - dataset.launch_year)
        initial = initial_estimate(dataset, rates, start, adjustment)
        middle = controlled((start + initial) / 2, start, decade.advance(regions.sum(start)))
        return _Plan(decade, start, middle, initial)

    def controlled(towns: Floats, first: Floats, regional: Floats) -> Floats:
        return metro.control(towns, bridge(first, regions, metro, regional))

    def advance(start: Floats, end_year: int) -> tuple[Draft, Domestic]:
        half = (dataset.years.index(end_year) - 1) % 2
        if half == 0:
            decades.append(begin_decade(start, end_year - dataset.step))
        decade, first, middle, initial = decades[-1]
        end = middle
        if half == 1:
            # If the first half was observed, each town keeps what it gained or lost on the model.
            surprise = ratio(start.sum(axis=(1, 2)), middle.sum(axis=(1, 2)), 1.0)[:, None, None]
            regional = decade.advance(regions.sum(start))
            end = controlled(initial * surprise, first * surprise, regional)
        return half_decade_accounts(dataset, rates, regions, decade, start, end)

    return run_periods(dataset, advance, dataset.places.counties)


def _adjustment(dataset: Dataset, options: Options) -> Floats:
    """Return what is added to each town's ten-year net migration rate. Overlaps add up."""
    total = np.zeros_like(dataset.launch)
    for name, (_, ages) in _ADJUSTMENTS.items():
        for place, change in options.by_place(name).items():
            total[dataset.places.resolve(place).towns] += change * dataset.ages.coverage(*ages)
    return total


_REPORT = (
    "Metropolitan Area Planning Council, Population and Housing Demand Projections for Metro "
    "Boston, January 2014, Appendix F"
)

_EXPLANATION = (
    (
        "The region is projected first, ten years at a time. Birth and death rates stay as "
        "they were shortly before the census. Only women in households, and not those in "
        "dormitories or other group quarters, have children. Moves to and from other states "
        "and the rest of this one follow the total population of the place that people leave, "
        "and movers always have the same mix of ages."
    ),
    (
        "Each town then repeats its last decade. An age group that gained people gains the "
        "same number again, and one that lost people loses the same share. The towns are "
        "scaled so that they add up to the region."
    ),
    (
        "MAPC's planners set trends in migration and adjusted towns by hand, but did not print "
        "the values. They are zero here, so this is MAPC's method and not MAPC's forecast."
    ),
)

_DEPARTURES = (
    (
        "The report models five counties and 164 towns without saying how one leads to the "
        "other. The bridge between them, and a second region for the rest of the state, are "
        "ours."
    ),
    (
        "Mid-decade years are ours: towns are interpolated by age, and scaled to the regions' "
        "cohorts after half of the decade's births, deaths and moves."
    ),
    (
        "Decades run from census to census. An observed first half replaces the model's, and "
        "the second half starts from it at the decade's own rates."
    ),
    (
        "The report's trends and adjustments are not printed, and default to zero. Here a "
        "trend builds up from the launch; as printed, it would restart each decade."
    ),
    (
        "The regional model carries everyone and then sets group quarters apart. The surveys' "
        "movers include students, so adding dormitories to projected households would count "
        "them twice."
    ),
    (
        "The printed newborn formulas multiply by mortality and raise fertility to the tenth "
        "power. We use survival, and a decade's births in two equal halves. Death rates act as "
        "hazards, since ten times the oldest group's rate is more than one."
    ),
    (
        "In towns, as in the region, a cohort dies at the rates of the ages that it passes "
        "through, not at its starting age's. Town migration is by sex as well as age."
    ),
    (
        "Age-specific adjustments are for four bands of age and the dataset's community types, "
        "not for MAPC's subtypes."
    ),
    (
        "Town deaths, mothers' ages and group quarters by age are estimates. So are the towns' "
        "ages at one end of the base decade, and with them their migration by age."
    ),
    (
        "We hold no survey of each region's movers by age. The totals come from the state's "
        "surveys and tax data, and the net pattern by age from the last two censuses."
    ),
    "Race has its own run of the regional model, on estimated rates, controlled to this one.",
)

_MISLEADS = (
    ("A town's last decade repeats in full, so small towns that shrank or boomed go furthest."),
    (
        "In a large city, neighboring age groups drift apart and the pyramid becomes "
        "saw-toothed. Read ten-year groups."
    ),
    (
        "Births come from the women present at a decade's start, and change in steps between "
        "decades."
    ),
    (
        "Mortality does not improve, so there are fewer of the oldest than in the recommended "
        "method."
    ),
)

MAPC_2014 = Method(
    name="mapc-2014",
    label="MAPC 2014",
    summary=(
        "Metro Boston's planning model, in ten-year steps. Each town repeats its last decade's "
        "gains and losses by age, within a regional total."
    ),
    report=_REPORT,
    explanation=_EXPLANATION,
    departures=_DEPARTURES,
    misleads=_MISLEADS,
    flows=Flows.MOVES,
    repeats_a_decade=True,
    tables=(
        "population",
        "observed",
        "town_observed",
        "group_quarters",
        "decade_areas",
        "intercensal_population",
        "intercensal_levels",
        "decade_migration",
        "fertility",
        "mortality",
        "town_factors",
        "town_fertility",
        "town_mortality",
        "move_rates",
        "base_migration",
        "international",
        "destinations",
        "migrant_pool",
    ),
    options=by_name(
        *(
            Option(
                f"{flow}_trend",
                f"Trend in {flow.replace('_', ' ')}{'-' if '_' in flow else ' '}migration "
                "(0.01 is +1% a year)",
                f"The change each year in {what}: 0.01 adds 1% of its base level a year.",
                default=0.0,
                limits=(-0.02, 0.02),
            )
            for flow, what in _TRENDS.items()
        ),
        *(
            Option(
                name,
                f"Migration adjustment: {label} (0.05 is +5 per 100 people a decade)",
                "Added to the ten-year net migration rate of each town in the places given: 0.05 "
                "is 5 more people for every 100. Other towns give way to keep the total.",
                default=0.0,
                limits=(-0.5, 0.5),
                by_place=True,
            )
            for name, (label, _) in _ADJUSTMENTS.items()
        ),
    ),
    run=_run,
)
