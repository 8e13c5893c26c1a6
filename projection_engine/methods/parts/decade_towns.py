"""MAPC's municipal model, and its towns' share of the regional one."""

from dataclasses import replace

import numpy as np

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import at_risk, by_sex, mean_women, sex_shares
from projection_engine.demography.decade import HybridMigration, half_survival, survive
from projection_engine.demography.fitting import share_out
from projection_engine.demography.gross_flows import Domestic, transitions
from projection_engine.demography.ledger import Draft
from projection_engine.methods.parts.decade_base import TownRates, in_households
from projection_engine.methods.parts.decade_regions import Decade, Moves
from projection_engine.methods.parts.migration import among_towns, default_flows


def initial_estimate(
    dataset: Dataset, rates: TownRates, start: Floats, adjustment: Floats
) -> Floats:
    """Ten years on: survivors, hybrid migration, and an adjustment as a share of the survivors."""
    births = by_sex(
        dataset.step * rates.births * in_households(dataset, start)[:, FEMALE],
        sex_shares(dataset.assumptions.boys_per_girl),
    )
    survival = half_survival(rates.deaths, dataset.step)
    survivors = survive(survive(start, births, survival), births, survival)
    migration = HybridMigration(**dataset.grid("decade_migration").columns)
    return np.maximum(survivors * (1 + adjustment) + migration.net(start, survivors), 0)


def bridge(start: Floats, regions: Grouping, metro: Grouping, regional: Floats) -> Floats:
    """The metro area and the rest keep the shares of each region's cells that they started with."""
    return metro.sum(regions.control(start, regional))


def book_half(
    dataset: Dataset,
    rates: TownRates,
    regions: Grouping,
    decade: Decade,
    start: Floats,
    end: Floats,
) -> tuple[Draft, Domestic]:
    """Share the regions' births, deaths and moves among their towns, with the counties' flows."""
    counties = dataset.places.counties
    mothers = rates.births * mean_women(in_households(dataset, start), in_households(dataset, end))
    born = decade.births.sum(axis=-1)
    mothers *= regions.spread(ratio(born, regions.sum(mothers.sum(axis=-1))))[:, None]
    births = by_sex(mothers, sex_shares(dataset.assumptions.boys_per_girl))

    exposed = at_risk(start, births)
    expected = exposed * (1 - half_survival(rates.deaths, dataset.step))
    deaths = share_out(decade.deaths(regions.sum(start)), expected, exposed, regions)
    nobody = np.zeros_like(start)
    draft = Draft(start, mothers, births, deaths, nobody, nobody, end)

    def by_county(regional: Floats, as_the_counties: Floats) -> Floats:
        return counties.sum(regions.control(counties.control(end, as_the_counties), regional))

    abroad, survivors = dataset.grid("international"), draft.survivors
    leaving = abroad["emigration_rate"] * counties.sum(survivors)
    draft = replace(
        draft,
        immigration=among_towns(
            dataset, by_county(decade.moves.immigration, abroad["immigration"]), end
        ),
        emigration=among_towns(dataset, by_county(decade.moves.emigration, leaving), survivors),
    )
    flows = default_flows(dataset, draft, counties)
    lasting = _lasting_share(dataset, decade.moves, regions.sum(survivors))
    return draft, replace(
        flows,
        in_other_states=by_county(lasting * decade.moves.interstate_in, flows.in_other_states),
        out_other_states=by_county(lasting * decade.moves.interstate_out, flows.out_other_states),
    )


def _lasting_share(dataset: Dataset, moves: Moves, survivors: Floats) -> Floats:
    """The model sums annual moves; the ledger counts who lives elsewhere at a period's end."""
    summed = ratio(moves.interstate_out + moves.intrastate_out, survivors)
    return ratio(transitions(summed, 1, dataset.assumptions.transition_factor), summed, 1.0)
