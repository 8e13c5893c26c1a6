"""Align a first period that has already happened to what the counties recorded."""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import at_risk, merge_oldest
from projection_engine.demography.ledger import Draft
from projection_engine.methods.parts.migration import among_towns

_CELLS = (1, 2)


def observed_steps(dataset: Dataset) -> float:
    """The length of the observed period, in steps."""
    return 1 + dataset.assumptions.observed_extra_years / dataset.step


def align(dataset: Dataset, draft: Draft) -> Draft:
    """Scale births, deaths and immigration to the record; domestic migration is the remainder."""
    counties, observed = dataset.places.counties, dataset.grid("observed")

    def factor(by_town: Floats, recorded: Floats) -> Floats:
        modelled = counties.sum(by_town.reshape(len(by_town), -1).sum(axis=1))
        return counties.spread(ratio(recorded, modelled))

    more_births = factor(draft.births, observed["births"])[:, None]
    births = draft.births * more_births
    deaths = draft.deaths.copy()
    deaths[..., 0] *= more_births
    deaths *= factor(deaths, observed["deaths"])[:, None, None]
    deaths = np.minimum(deaths, at_risk(draft.start, births))
    survivors = merge_oldest(at_risk(draft.start, births) - deaths)

    arriving, leaving = counties.sum(draft.immigration), counties.sum(draft.emigration)
    net = observed["net_international"]
    departed = np.maximum(leaving.sum(axis=_CELLS) * observed_steps(dataset), -net)
    immigration, emigration = _scaled(arriving, net + departed), _scaled(leaving, departed)

    expected = counties.sum(draft.end + survivors - draft.survivors)
    expected += (immigration - arriving) - (emigration - leaving)
    cells = _age_past_the_step(np.maximum(expected, 0), observed_steps(dataset))
    end = counties.control(draft.end, close_gap(dataset, cells, observed["population"]))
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


def by_movers(cells: Floats, move_rates: Floats, totals: Floats) -> Floats:
    closed = cells + _scaled(cells * move_rates, totals - cells.sum(axis=_CELLS))
    return _scaled(np.maximum(closed, cells / 2), totals)
