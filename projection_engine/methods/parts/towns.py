"""The recommended method's towns: their own cohorts and moves, inside their counties' step."""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import (
    at_risk,
    by_sex,
    comparable,
    excess_growth,
    mean_women,
    merge_oldest,
    sex_shares,
)
from projection_engine.demography.fitting import share_out
from projection_engine.demography.ledger import Draft
from projection_engine.demography.life_table import survival_ratios
from projection_engine.demography.residual import interpolated
from projection_engine.demography.town_step import (
    TownMoves,
    estimate_moves,
    step_towns,
    usual_leaving,
)
from projection_engine.methods.parts.cohort_change import CENSUS_INTERVAL
from projection_engine.methods.parts.migration import among_towns, mover_factor
from projection_engine.methods.parts.vital import town_birth_rates, town_births, town_survival


def share_trend(dataset: Dataset) -> Floats:
    """Return each town's log growth a year, less its county's, between the last two censuses."""
    census = dataset.grid("census_totals")
    if len(census.years) < 2:
        return np.zeros(len(dataset.launch))
    before, after = census["population"][-2:]
    years = census.years[-1] - census.years[-2]
    usable = comparable(before, after)
    growth = excess_growth(before * usable, after * usable, dataset.places.counties) / years
    return np.where(usable, growth, 0.0)


def town_moves(dataset: Dataset) -> TownMoves:
    """Estimate each town's departures and arrivals from its last decade and its surveyed movers."""
    counties, assumed = dataset.places.counties, dataset.assumptions
    domestic = usual_leaving(
        dataset.grid("move_rates").columns,
        assumed.change_town_share,
        assumed.transition_factor,
        dataset.step,
    )
    abroad = dataset.step * dataset.grid("international")["emigration_rate"]
    hazard = counties.spread(domestic) * mover_factor(dataset, "all_moves")
    hazard += counties.spread(abroad) * dataset.grid("town_factors")["immigration"][:, None, None]
    survivors, net = _last_decade(dataset)
    usual = -np.expm1(-hazard)
    return estimate_moves(survivors, net, usual, dataset.launch, counties, dataset.ages.lower)


def advance_towns(
    dataset: Dataset, start: Floats, moves: TownMoves, county: Draft, totals: Floats, end_year: int
) -> Draft:
    """Step the towns so that they sum to `county`, with totals in proportion to `totals`."""
    counties, dying = dataset.places.counties, 1 - town_survival(dataset, end_year)
    end = counties.control(start, county.end)
    # Births need the women who end the period here, so a first pass finds those.
    for _ in range(2):
        births_by_mother = town_births(dataset, county.births_by_mother, start, end)
        births = by_sex(births_by_mother, sex_shares(dataset.assumptions.boys_per_girl))
        exposed = at_risk(start, births)
        deaths = share_out(county.deaths, exposed * dying, exposed, counties)
        survivors = merge_oldest(exposed - deaths)
        end = step_towns(survivors, moves, counties, county.end, totals)
    return Draft(
        start=start,
        births_by_mother=births_by_mother,
        births=births,
        deaths=deaths,
        immigration=among_towns(dataset, county.immigration, end),
        emigration=among_towns(dataset, county.emigration, survivors),
        end=end,
    )


def _last_decade(dataset: Dataset) -> tuple[Floats, Floats]:
    """Return the towns' survivors and net migrants in an average period before the launch."""
    counties, launch = dataset.places.counties, dataset.launch
    survival = counties.spread(survival_ratios(dataset.grid("mortality")["rate"], dataset.step))
    # Without an earlier census that can be compared, a town is taken to have been as it is.
    earlier = dataset.ages_by_census().get(dataset.launch_year - CENSUS_INTERVAL, launch)
    usable = comparable(earlier.sum(axis=(1, 2)), launch.sum(axis=(1, 2)))
    people = interpolated(np.where(usable[:, None, None], earlier, launch), launch)
    start, end = people[:-1].mean(axis=0), people[1:].mean(axis=0)
    by_mother = dataset.step * town_birth_rates(dataset) * mean_women(start, end)
    exposed = at_risk(start, by_sex(by_mother, sex_shares(dataset.assumptions.boys_per_girl)))
    survivors = merge_oldest(exposed * survival)
    if "town_migration" not in dataset.grids:
        return survivors, end - survivors

    # The table's rate is its net migrants over the cohort, which gives the cohort back.
    net, rate = (dataset.grid("town_migration")[column] for column in ("net", "rate"))
    cohorts = ratio(np.abs(net), np.abs(rate), merge_oldest(exposed))
    return cohorts * ratio(survivors, merge_oldest(exposed), 1.0), net
