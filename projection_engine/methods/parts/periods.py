"""Run a method's periods, and derive the components of a method that has none."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from projection_engine.arrays import Floats, Grouping
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import (
    at_risk,
    by_sex,
    mean_women,
    merge_oldest,
    sex_shares,
)
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.ledger import Draft, Ledger, Period
from projection_engine.methods.parts.alignment import align, controlled, scaling
from projection_engine.methods.parts.group_quarters import missed_students
from projection_engine.methods.parts.migration import close_accounts, town_international
from projection_engine.methods.parts.vital import town_fertility, town_survival

# From the towns' population and the period's end year, to their draft and their parents' flows.
# It is called for each period in turn, and may then be called from the launch again.
Advance = Callable[[Floats, int], tuple[Draft, Domestic]]


def derive_components(dataset: Dataset, start: Floats, end: Floats, end_year: int) -> Draft:
    """Return a draft with the dataset's births, deaths and international migration.

    The rest of the change from `start` to `end` is domestic migration.
    """
    births_by_mother = town_fertility(dataset, end_year) * mean_women(start, end)
    births = by_sex(births_by_mother, sex_shares(dataset.assumptions.boys_per_girl))
    exposed = at_risk(start, births)
    deaths = exposed * (1 - town_survival(dataset, end_year))
    immigration, emigration = town_international(dataset, merge_oldest(exposed - deaths), end)
    return Draft(start, births_by_mother, births, deaths, immigration, emigration, end)


def run_periods(dataset: Dataset, advance: Advance, parents: Grouping) -> Ledger:
    """Run a method from the launch to the horizon, aligned to the record and to any controls."""
    free = _run(dataset, advance, parents, None)
    return _run(dataset, advance, parents, free) if dataset.controls else free


def _run(dataset: Dataset, advance: Advance, parents: Grouping, free: Ledger | None) -> Ledger:
    """Run the periods once. Given `free`, the run without control totals, meet those totals."""
    periods: list[Period] = []
    population, scaled = dataset.launch, {}
    # The method never sees these students, so that it cannot age them in place.
    missed, start = missed_students(dataset), dataset.launch
    for end_year in dataset.years[1:]:
        draft, flows = advance(population, end_year)
        if end_year <= dataset.first_change_year:
            aligned = align(dataset, draft)
            draft, scaled = aligned, scaling(dataset, draft, aligned)
        if missed.any():
            draft = replace(draft, start=start, end=draft.end + missed)
        if free is not None:
            draft = controlled(dataset, draft, end_year, free.periods[len(periods)])
        periods.append(close_accounts(dataset, draft, flows, parents))
        start, population = draft.end, np.maximum(draft.end - missed, 0)
    return Ledger(tuple(periods), scaled)
