"""The tables that go out: long, in whole people, the same on screen and in a file."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES
from projection_engine.dataset.age_bands import EVERYONE
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.stand_ins import MOVES, VITAL, require, stands_in, what_to_add
from projection_engine.demography.ledger import FLOWS
from projection_engine.demography.rounding import apportion, whole
from projection_engine.errors import InputError
from projection_engine.results import housing_tables, race, ranges
from projection_engine.results.long_form import Axis, Request, long_table, sum_by_place
from projection_engine.results.moves import BorderMoves
from projection_engine.results.projection import Projection


def _population(result: Projection, request: Request) -> pd.DataFrame:
    years, people = request.years or result.dataset.years, result.any_year
    if bands := request.ages:
        labels = tuple(band.label for band in bands)
        cells = [np.stack([people.band(year, band) for band in bands], axis=-1) for year in years]
    else:
        labels, cells = result.dataset.ages.labels, [people.groups(year) for year in years]
    axes: list[Axis] = [{"year": years}, {"sex": SEXES}, {"age": labels}]
    values = {"population": sum_by_place(np.stack(cells), request.places)}
    return long_table(request.places, axes, values)


def _totals(result: Projection, request: Request) -> pd.DataFrame:
    years, bands = request.years or result.dataset.years, request.ages or [EVERYONE]
    totals = np.array([[result.any_year.band(y, band).sum(-1) for band in bands] for y in years])
    axes: list[Axis] = [{"year": years}, {"age": [b.label for b in bands]} if request.ages else {}]
    values = {"population": sum_by_place(totals.swapaxes(1, 2), request.places)}
    return long_table(request.places, axes, values)


def unsplit_migration(dataset: Dataset) -> str:
    advice = what_to_add(dataset, *MOVES)
    return advice and f"Net migration is not split by where people come from or go. {advice}"


def _components(result: Projection, request: Request) -> pd.DataFrame:
    request.refuse_ages("components")
    require(result.dataset, "A table of births, deaths and migration", *VITAL)
    places, terms = request.places, result.people.components
    if stands_in(result.dataset, *MOVES):
        known = {term: terms[term] for term in ("start", "births", "deaths")}
        net = terms["end"] - terms["start"] - terms["births"] + terms["deaths"]
        terms = {**known, "net_migration": net, "end": terms["end"]}
    values = {term: sum_by_place(by_town, places) for term, by_town in terms.items()}
    return _in_periods(long_table(places, [_periods(result.dataset)], values), request)


def _migration(result: Projection, request: Request) -> pd.DataFrame:
    request.refuse_ages("migration")
    require(result.dataset, "A table of moves", *VITAL, *MOVES)
    dataset, people, places = result.dataset, result.people, request.places
    flows = {flow: sum_by_place(by_town, places) for flow, by_town in people.flows.items()}
    moves = BorderMoves(people.ledger, people.counties)
    exact = np.stack([moves.to_other_towns(place.towns) for place in places])
    net = sum_by_place(people.net_within_state, places)
    leaving = np.maximum(apportion(exact, whole(exact.sum(axis=-1))), -net)
    flows |= {"in_within_state": leaving + net, "out_within_state": leaving}
    axes: list[Axis] = [_periods(dataset), {"age": dataset.ages.labels}, {"flow": FLOWS}]
    values = {"people": np.stack([flows[flow] for flow in FLOWS], axis=-1)}
    return _in_periods(long_table(places, axes, values), request)


TABLES: Mapping[str, Callable[[Projection, Request], pd.DataFrame]] = {
    "population": _population,
    "totals": _totals,
    "components": _components,
    "migration": _migration,
    "households": housing_tables.households,
    "group_quarters": housing_tables.group_quarters,
    "housing": housing_tables.housing,
    "race": race.race,
    "ranges": ranges.table,
}


def _in_periods(frame: pd.DataFrame, request: Request) -> pd.DataFrame:
    if request.years is None:
        return frame
    ends = frame["end_year"].unique().tolist()
    if missing := [year for year in request.years if year not in ends]:
        raise InputError(
            f"This table has no period that ends in {missing[0]}. "
            f"They end in {', '.join(map(str, ends))}."
        )
    return frame[frame["end_year"].isin(request.years)].reset_index(drop=True)


def _periods(dataset: Dataset) -> Axis:
    return {"start_year": dataset.years[:-1], "end_year": dataset.years[1:]}
