"""Bring a period's end to the dataset's control totals. Movers make up the difference."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import ControlTotal, Dataset
from projection_engine.dataset.places import COUNTY
from projection_engine.demography.ledger import Draft, Period
from projection_engine.methods.parts.alignment import by_movers, town_move_rates


def controlled(dataset: Dataset, draft: Draft, end_year: int, free: Period) -> Draft:
    """Towns grow as in the `free` run, or one town's total would leak into its county's others."""
    start = draft.start.sum(axis=(1, 2))
    totals = free.end.sum(axis=(1, 2)) * ratio(start, free.start.sum(axis=(1, 2)), 1.0)
    given = [control for control in dataset.controls if control.year == end_year]
    if end_year > dataset.first_change_year:
        totals = meet(totals, _on_the_way(dataset, start, end_year))
    else:
        # The period has happened, so the rest of each county makes room.
        counties = dataset.places.at_level(COUNTY)
        given += [ControlTotal(c, end_year, totals[c.towns].sum()) for c in counties]
    end = by_movers(draft.end, town_move_rates(dataset), meet(totals, given))
    kept = np.minimum(ratio(end, draft.end), 1)
    return replace(draft, end=end, immigration=draft.immigration * kept)


def meet(totals: Floats, controls: Iterable[ControlTotal]) -> Floats:
    """The smallest places first; a larger one scales only its towns that have no total yet."""
    totals, free = totals.copy(), np.ones(len(totals), dtype=bool)
    for control in sorted(controls, key=lambda control: len(control.place.towns)):
        towns = control.place.towns
        movable = towns[free[towns]]
        rest = control.population - totals[towns[~free[towns]]].sum()
        totals[movable] *= ratio(np.maximum(rest, 0), totals[movable].sum())
        free[towns] = False
    return totals


def _on_the_way(dataset: Dataset, start: Floats, end_year: int) -> list[ControlTotal]:
    """Each place grows at a steady rate to its next total, so that gaps leave no zigzag."""
    ahead = sorted((c for c in dataset.controls if c.year >= end_year), key=lambda c: -c.year)
    path = []
    for control in {control.place: control for control in ahead}.values():
        now = start[control.place.towns].sum()
        part = dataset.step / (control.year - end_year + dataset.step)
        path.append(replace(control, population=now ** (1 - part) * control.population**part))
    return path
