"""Adjust a period to known totals: the record of the first period, or a user's control totals."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import ControlTotal, Dataset
from projection_engine.dataset.places import COUNTY
from projection_engine.demography.cohorts import at_risk, merge_oldest
from projection_engine.demography.ledger import Draft, Period
from projection_engine.demography.raking import fit_margins
from projection_engine.methods.parts.group_quarters import missed_students
from projection_engine.methods.parts.migration import among_towns

_CELLS = (1, 2)


def observed_steps(dataset: Dataset) -> float:
    """Return the length of the observed period, in steps."""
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
    """Return the factors by which alignment multiplied the state's annual rates."""
    return {
        term: float(
            ratio(getattr(after, term).sum(), getattr(before, term).sum() * observed_steps(dataset))
        )
        for term in ("births", "deaths", "immigration")
    }


def _scaled(cells: Floats, totals: Floats) -> Floats:
    """Scale each place's cells to its total."""
    return cells * ratio(totals, cells.sum(axis=_CELLS))[:, None, None]


def _age_past_the_step(cells: Floats, steps: float) -> Floats:
    """Age people further, for an observed period that is longer than one step.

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


def controlled(dataset: Dataset, draft: Draft, end_year: int, free: Period) -> Draft:
    """Bring a period's end to the dataset's control totals. Movers make up the difference.

    Towns grow as in `free`, the run without controls. Otherwise one town's total would leak into
    the other towns of its county.
    """
    start = draft.start.sum(axis=(1, 2))
    totals = free.end.sum(axis=(1, 2)) * ratio(start, free.start.sum(axis=(1, 2)), 1.0)
    given = [control for control in dataset.controls if control.year == end_year]
    if end_year > dataset.first_change_year:
        totals = meet(totals, _interim_totals(dataset, start, end_year))
    else:
        # The period has happened, so the rest of each county makes room.
        counties = dataset.places.at_level(COUNTY)
        given += [ControlTotal(c, end_year, totals[c.towns].sum()) for c in counties]
    end = by_movers(draft.end, town_move_rates(dataset), meet(totals, given))
    kept = np.minimum(ratio(end, draft.end), 1)
    return replace(draft, end=end, immigration=draft.immigration * kept)


def meet(totals: Floats, controls: Iterable[ControlTotal]) -> Floats:
    """Scale the towns' totals to meet the control totals.

    The smallest places come first. A larger one scales only its towns that have no total yet.
    """
    totals, free = totals.copy(), np.ones(len(totals), dtype=bool)
    for control in sorted(controls, key=lambda control: len(control.place.towns)):
        towns = control.place.towns
        movable = towns[free[towns]]
        rest = control.population - totals[towns[~free[towns]]].sum()
        totals[movable] *= ratio(np.maximum(rest, 0), totals[movable].sum())
        free[towns] = False
    return totals


def _interim_totals(dataset: Dataset, start: Floats, end_year: int) -> list[ControlTotal]:
    """Return this period's totals, if each place grows at a steady rate to its next control."""
    ahead = sorted((c for c in dataset.controls if c.year >= end_year), key=lambda c: -c.year)
    path = []
    for control in {control.place: control for control in ahead}.values():
        now = start[control.place.towns].sum()
        part = dataset.step / (control.year - end_year + dataset.step)
        path.append(replace(control, population=now ** (1 - part) * control.population**part))
    return path
