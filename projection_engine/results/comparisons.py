"""Compare projections: between places, between two datasets, and with an imported one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN, Place
from projection_engine.dataset.tables.schools import K
from projection_engine.population.moves import net_moves
from projection_engine.results.measures import People
from projection_engine.results.result import Result, project

_MAX_DISTRICTS = 8
_MIN_MOVE = 0.001  # of a town's total: any edit moves a few people in most towns, through migration


class PlaceChange(NamedTuple):
    """A place's people in the last projected year, under two datasets."""

    name: str
    before: int
    after: int


class DistrictChange(NamedTuple):
    """A school district's pupils under two datasets."""

    name: str
    pupils: dict[int, list[int]]  # by fall: before and after


class ImportedTotal(NamedTuple):
    """An imported projection's total for a place and year, beside our baseline's."""

    name: str
    year: int
    theirs: int
    ours: int


def place_changes(before: Dataset, after: Dataset) -> list[PlaceChange]:
    """Return the state, then the towns whose last projected totals move, the largest first."""
    results = [project(dataset=dataset) for dataset in (before, after)]
    state, *towns = (
        PlaceChange(place.name, *(result.count(place, before.years[-1]) for result in results))
        for place in (before.places.state, *before.places.at_level(TOWN))
    )
    moved = (town for town in towns if abs(town.after - town.before) > _MIN_MOVE * town.before)
    return [state, *sorted(moved, key=lambda town: -abs(town.after - town.before))]


def district_changes(before: Dataset, after: Dataset) -> list[DistrictChange]:
    """Return the school districts whose forecasts imported enrollment moves most."""
    if after.grids.get("imported_enrollment") is before.grids.get("imported_enrollment"):
        return []
    old, new = (project(dataset=dataset).enrollment for dataset in (before, after))
    pupils = np.stack([e.pupils[..., K:].sum(axis=-1) for e in (old, new)], axis=-1)
    moved = np.abs(pupils[..., 1] - pupils[..., 0]).sum(axis=0)
    shown = int(new.latest_count.max()), new.falls[-1]
    return [
        DistrictChange(
            new.districts.all[at].name,
            {fall: pupils[new.falls.index(fall), at].tolist() for fall in shown},
        )
        for at in np.argsort(-moved, kind="stable")[:_MAX_DISTRICTS]
        if moved[at]
    ]


def imported_against_ours(dataset: Dataset) -> list[ImportedTotal]:
    """Return each imported place's total in its last year that we project, the largest first."""
    result, found = project(dataset=dataset), []
    for place, by_year in (dataset.comparison.totals if dataset.comparison else {}).items():
        if years := [year for year in by_year if dataset.years[0] <= year <= dataset.years[-1]]:
            year = max(years)
            found.append(ImportedTotal(place.name, year, by_year[year], result.count(place, year)))
    return sorted(found, key=lambda total: -total.ours)


def growth_a_year(totals: Mapping[int, int], starts: Sequence[int], ends: Sequence[int]) -> Floats:
    """Return the compound growth of positive totals over each period, in percent a year.

    Growth is steady between the years of `totals`, which are in order, and NaN beyond them.
    """
    logs = np.log(list(totals.values()))
    start, end = (
        np.interp(years, list(totals), logs, left=np.nan, right=np.nan) for years in (starts, ends)
    )
    return 100 * np.expm1((end - start) / np.subtract(ends, starts))


def counts_shares_and_indexes(
    result: Result, places: Sequence[Place], years: Sequence[int], ages: AgeBand
) -> dict[str, Floats]:
    """Return the `count`, `share` and `index` by (place, year), with NaN for a division by zero.

    A share is the ages' percent of their place, or for all ages the place's percent of the state.
    An index is 100 in the first year.
    """
    people = People(result, places, years)
    count = people.aged(ages)
    whole = People(result, [result.dataset.places.state], years) if ages == EVERYONE else people
    return {
        "count": count,
        "share": 100 * ratio(count, whole.aged(), np.nan),
        "index": 100 * ratio(count, count[:, :1], np.nan),
    }


def summed_components(result: Result, place: Place, start: int, end: int) -> dict[str, int]:
    """Return a place's births, deaths, net moves and total change over the periods in a span."""
    table = result.table("components", places=[place.id])
    terms = table[(table["start_year"] >= start) & (table["end_year"] <= end)]
    return {
        "births": terms["births"].sum(),
        "deaths": terms["deaths"].sum(),
        **{name: people.sum() for name, people in net_moves(terms).items()},
        "total_change": (terms["end"] - terms["start"]).sum(),
    }


def gap_percent(gap: "pd.Series[int]", base: "pd.Series[int]") -> "pd.Series[float]":
    """Return gaps as percents of their bases, to one decimal, with NaN where a base is zero."""
    # Adding zero turns a negative zero into a plain one.
    return (100 * gap.astype(float) / base.astype(float).where(base > 0)).round(1) + 0.0
