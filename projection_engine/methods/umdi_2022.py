"""The Donahue Institute's Vintage 2022 method: migration areas, then counties, then towns."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats, Grouping
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.ledger import Draft, Ledger
from projection_engine.errors import InputError
from projection_engine.methods.method import Flows, Method, Option, Options, by_name
from projection_engine.methods.parts.migration import county_international, default_flows
from projection_engine.methods.parts.periods import run_periods
from projection_engine.methods.parts.regional_gross import (
    Students,
    Vital,
    as_count,
    college_fix,
    enrolled,
    finish,
    gross_step,
    pools_at,
    regional_vital,
)
from projection_engine.methods.parts.regions_then_towns import TOWN_OPTIONS
from projection_engine.methods.parts.residual_net import (
    NetRates,
    TownRules,
    control,
    net_step,
    project_towns,
    town_rates,
)

Flags = NDArray[np.bool_]
_ByPlace = TypeVar("_ByPlace", Draft, Domestic)
_OWN_VITAL_RATES, _MIGRATION_RATES = TOWN_OPTIONS


def _run(dataset: Dataset, options: Options) -> Ledger:
    counties, areas = dataset.places.counties, dataset.places.grouping("migpuma")
    area_of_county = _nested(counties, areas)
    models = dataset.grid("migpuma_models")
    gross, with_fix = models["gross"] > 0, models["college_fix"] * options["college_fix"] > 0

    sexes = np.array([1 - options["male_birth_share"], options["male_birth_share"]])
    area_vital = replace(regional_vital(dataset, areas), sex_shares=sexes)
    county_vital = replace(regional_vital(dataset, counties), sex_shares=sexes)
    net_rate = dataset.grid("precensus_county_migration")["rate"]
    county_rates = NetRates(county_vital, net_rate, np.zeros_like(net_rate))
    rules = TownRules(
        options["own_vital_rates_from"],
        options["migration_rates_from"],
        college_bedrooms=bool(options["college_bedrooms"]),
    )
    towns = town_rates(dataset, "precensus_town_migration", areas, rules)

    def advance(start: Floats, end_year: int) -> tuple[Draft, Domestic]:
        area, flows = _gross_step(
            dataset, areas.sum(start), area_vital, area_of_county, with_fix, end_year
        )
        county = net_step(counties.sum(start), county_rates)
        arriving, leaving = county_international(dataset, county.survivors)
        county = replace(county, immigration=arriving, emigration=leaving)
        controlled = control(county, area, area_of_county)
        county = _where(gross[area_of_county.parent_of], controlled, county)

        draft = project_towns(dataset, start, towns, county, counties)
        return draft, _where(gross, flows, default_flows(dataset, draft, areas))

    return run_periods(dataset, advance, areas)


def _gross_step(
    dataset: Dataset,
    start: Floats,
    vital: Vital,
    area_of_county: Grouping,
    with_fix: Flags,
    end_year: int,
) -> tuple[Draft, Domestic]:
    """Step the migration areas by gross migration, with the college fix where it applies."""
    years, moves = dataset.step, dataset.grid("migpuma_moves")
    pools = pools_at(dataset, end_year - years)
    arriving, leaving = county_international(dataset, dataset.grid("base_migration")["survivors"])
    net = area_of_county.sum(arriving - leaving).sum(axis=(1, 2))
    international = as_count(years * moves["immigration"], net)
    plain, plain_flows = gross_step(start, vital, moves.columns, pools, international, years)
    if not with_fix.any():
        return plain, plain_flows

    college, state = dataset.grid("college"), dataset.launch.sum(axis=0)
    students = Students(
        start=enrolled(college["enrolled"], pools, state),
        end=enrolled(college["enrolled"], pools_at(dataset, end_year), state),
        stay=dataset.grid("graduates")["stay"],
    )
    settled, flows = college_fix(start, students, vital, college.columns, pools, years)
    fixed = finish(start, settled, international, vital)
    return _where(with_fix, fixed, plain), _where(with_fix, flows, plain_flows)


def _where(chosen: Flags, these: _ByPlace, otherwise: _ByPlace) -> _ByPlace:
    """Take the chosen places' terms from one projection, and the rest from another."""
    terms = {
        name: np.where(chosen, values.T, getattr(otherwise, name).T).T
        for name, values in vars(these).items()
    }
    return replace(these, **terms)


def _nested(counties: Grouping, areas: Grouping) -> Grouping:
    """Group the counties by their migration areas."""
    parent_of = np.zeros(counties.count, dtype=np.int64)
    parent_of[counties.parent_of] = areas.parent_of
    if (parent_of[counties.parent_of] != areas.parent_of).any():
        raise InputError("umdi-2022 needs all of a county's towns to be in the same migpuma.")
    return Grouping(parent_of, areas.count)


def _county_models(dataset: Dataset) -> tuple[str, ...]:
    """Return a sentence for each migration model, naming the counties that take it."""
    if "migpuma_models" not in dataset.grids:
        return ()
    models, areas = dataset.grid("migpuma_models"), dataset.places.grouping("migpuma").parent_of
    counties = dataset.places.at_level(COUNTY)
    area_of = [areas[county.towns[0]] for county in counties]
    by_model: dict[str, list[str]] = {}
    for county, area in zip(counties, area_of, strict=True):
        fix = ", with the college fix" if models["college_fix"][area] else ""
        if not models["gross"][area]:
            model = "Net migration"
        elif area_of.count(area) > 1:
            model = f"Net migration, scaled to their area's gross migration{fix}"
        else:
            model = f"Gross migration{fix}"
        by_model.setdefault(model, []).append(county.name)
    return tuple(f"{model}: {', '.join(names)}." for model, names in sorted(by_model.items()))


_REPORT = (
    "UMass Donahue Institute, Long-Term Population Projections for Massachusetts "
    "Municipalities and Regional Planning Areas: Population Projections Methodology, "
    "December 2022"
)

_EXPLANATION = (
    (
        "Birth, death and migration rates stay as they are. The report's authors thought the "
        "pandemic-year census a poor guide to trends, so migration is measured up to the "
        "estimates made before it, although the projection starts from the count."
    ),
    (
        "Where a survey of movers describes an area well, arrivals and departures are "
        "projected apart. In one such area with many colleges, students are replaced every "
        "five years and do not simply grow older there: some graduates stay, and some "
        "residents leave for college. Other counties repeat their own net gain or loss at each "
        "age."
    ),
    (
        "Each town repeats its own gains and losses by age, and is then scaled to fit its "
        "county. Small towns borrow their area's birth and death rates, and the smallest "
        "repeat a number of movers instead of a rate. The report adds towns up to "
        "transportation planning regions (MPOs)."
    ),
)

_DEPARTURES = (
    "This is the report's method on our data, so the figures are not the Institute's.",
    (
        "The launch population is the one that all methods share, not the report's own "
        "estimate, and the first period is aligned to what has been recorded since."
    ),
    (
        "Birth and death rates are the dataset's, from around the launch, not the state's "
        "2010-19 records by town, so fertility is lower than the report's. Without town death "
        "records, a town's own survival is its county's."
    ),
    (
        "Gross flows and the college and non-college rates are estimates unless the dataset "
        "has tables made from survey microdata. The estimated non-college rates leave net "
        "migration in the base decade as it is, so the college fix changes only how it "
        "responds to the future."
    ),
    (
        "Town ages in the middle and at the end of the base decade are shares of county "
        "estimates, fitted to town estimates. The report aged each town from two censuses."
    ),
    (
        "The report applies net migration rates to survivors in one place and to the starting "
        "cohort in another. We use the starting cohort, on which they are measured."
    ),
    "Town births average a cohort's two fertility rates, as the report's regional births do.",
    "Two of the report's footnotes leave a county out of its migration area. We keep it in.",
    "The pools of possible migrants come from later national and state projections.",
)

_MISLEADS = (
    (
        "A town's rates compound for thirty years with no limit on housing, so a town that "
        "grew or shrank fast in the base decade can reach an implausible size."
    ),
    (
        "Outside the college fix, students follow the number of local children and not "
        "enrollment, so college towns shrink as births fall."
    ),
    (
        "Mortality never improves, so there are far fewer very old people than in the "
        "recommended method."
    ),
    (
        "Counties on net migration have no arrivals and departures of their own. Those shown "
        "come from the dataset's rates."
    ),
)

UMDI_2022 = Method(
    name="umdi-2022",
    label="UMDI 2022",
    summary=(
        "The trends of the decade before the last census carry on, as they were estimated before "
        "the count. Each county gets the migration model that suits it."
    ),
    report=_REPORT,
    explanation=_EXPLANATION,
    departures=_DEPARTURES,
    misleads=_MISLEADS,
    options=by_name(
        _OWN_VITAL_RATES,
        replace(_MIGRATION_RATES, default=2_000),
        Option(
            "college_bedrooms",
            "Small college towns keep their own birth rates",
            "1 exempts the towns that the dataset names from their area's fertility; 0 does not.",
            default=1,
            limits=(0, 1),
            whole=True,
        ),
        Option(
            "college_fix",
            "College fix",
            "1 replaces students every period in the areas that the dataset names; 0 moves and "
            "ages them with everyone else.",
            default=1,
            limits=(0, 1),
            whole=True,
        ),
        Option(
            "male_birth_share",
            "Boys' share of births",
            "The rest are girls.",
            default=0.512,
            limits=(0.45, 0.55),
        ),
    ),
    on_dataset=_county_models,
    flows=Flows.MOVES,
    students_follow_children=True,
    repeats_a_decade=True,
    tables=(
        "population",
        "observed",
        "town_observed",
        "group_quarters",
        "fertility",
        "mortality",
        "town_factors",
        "town_fertility",
        "town_mortality",
        "migpuma_models",
        "migpuma_moves",
        "origin_pools",
        "international",
        "base_migration",
        "college",
        "graduates",
        "precensus_county_migration",
        "precensus_town_migration",
        "town_exceptions",
        "census_totals",
    ),
    run=_run,
)
