"""Align a first period that has already happened to what the counties and towns recorded."""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import at_risk, merge_oldest
from projection_engine.demography.fitting import fit_margins
from projection_engine.demography.ledger import Draft
from projection_engine.methods.parts.group_quarters import missed_students
from projection_engine.methods.parts.migration import among_towns

_CELLS = (1, 2)


def observed_steps(dataset: Dataset) -> float:
    """The length of the observed period, in steps."""
    return 1 + dataset.assumptions.observed_extra_years / dataset.step


def align(dataset: Dataset, draft: Draft) -> Draft:
    """Scale births, deaths and immigration to the record; domestic migration is the remainder.

    Where the dataset has each town's own births and total, they share out their county's.
    Students whom the census missed are left for the caller to add.
    """
    counties, observed = dataset.places.counties, dataset.grid("observed")
    own = dataset.grids.get("town_observed")

    modeled = draft.births.sum(axis=1)
    recorded = counties.control(
        own["births"] * (modeled > 0) if own else modeled, observed["births"]
    )
    more_births = ratio(recorded, modeled)[:, None]
    births = draft.births * more_births
    deaths = draft.deaths.copy()
    deaths[..., 0] *= more_births
    more_deaths = ratio(observed["deaths"], counties.sum(deaths.sum(axis=_CELLS)))
    deaths *= counties.spread(more_deaths)[:, None, None]
    deaths = np.minimum(deaths, at_risk(draft.start, births))
    survivors = merge_oldest(at_risk(draft.start, births) - deaths)

    arriving, leaving = counties.sum(draft.immigration), counties.sum(draft.emigration)
    net = observed["net_international"]
    departed = np.maximum(leaving.sum(axis=_CELLS) * observed_steps(dataset), -net)
    immigration, emigration = _scaled(arriving, net + departed), _scaled(leaving, departed)

    expected = counties.sum(draft.end + survivors - draft.survivors)
    expected += (immigration - arriving) - (emigration - leaving)
    cells = _age_past_the_step(np.maximum(expected, 0), observed_steps(dataset))
    missed = missed_students(dataset).sum(axis=_CELLS)
    cells = close_gap(dataset, cells, observed["population"] - counties.sum(missed))

    # The babies that the record adds or removes stay in their town as often as the others did.
    staying = np.minimum(ratio(draft.end, draft.survivors), 1)
    end = counties.control(draft.end + staying * (survivors - draft.survivors), cells)
    if own:
        totals = counties.control(own["population"], observed["population"]) - missed
        end = fit_margins(by_movers(end, town_move_rates(dataset), totals), counties, cells, totals)
    return Draft(
        start=draft.start,
        births_by_mother=draft.births_by_mother * more_births,
        births=births,
        deaths=deaths,
        immigration=among_towns(dataset, immigration, end),
        emigration=among_towns(dataset, emigration, survivors),
        end=end,
    )


def scaling(dataset: Dataset, before: Draft, after: Draft) -> dict[str, float]:
    """What alignment multiplied the state's annual rates by."""
    return {
        term: float(
            ratio(getattr(after, term).sum(), getattr(before, term).sum() * observed_steps(dataset))
        )
        for term in ("births", "deaths", "immigration")
    }


def _scaled(cells: Floats, totals: Floats) -> Floats:
    return cells * ratio(totals, cells.sum(axis=_CELLS))[:, None, None]


def _age_past_the_step(cells: Floats, steps: float) -> Floats:
    """In a long period some people pass into a further age group, and the first group too.

    The state's shift applies everywhere: a county's own would age its students in place.
    """
    state = cells.sum(axis=0)
    passing = state * (steps - 1)
    passing[..., 0] /= steps
    passing[..., -1] = 0
    shifted = state - passing + np.roll(passing, 1, axis=-1)
    return cells * ratio(shifted, state, 1.0)


def close_gap(dataset: Dataset, cells: Floats, totals: Floats) -> Floats:
    """Meet each county's total with people of the ages that move."""
    rates = dataset.grid("move_rates")
    return by_movers(cells, rates["out_other_states"] + rates["out_other_counties"], totals)


def town_move_rates(dataset: Dataset) -> Floats:
    """Return the annual rate of leaving its county, for each of a town's cohorts."""
    rates = dataset.grid("move_rates")
    return dataset.places.counties.spread(rates["out_other_states"] + rates["out_other_counties"])


def by_movers(cells: Floats, move_rates: Floats, totals: Floats) -> Floats:
    """Meet each place's total by adding or removing people in proportion to their move rates."""
    closed = cells + _scaled(cells * move_rates, totals - cells.sum(axis=_CELLS))
    return _scaled(np.maximum(closed, cells / 2), totals)
