"""The tables that go out: long, in whole people, the same on screen and in a file."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Ints
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.demography.ledger import FLOWS
from projection_engine.demography.rounding import apportion, whole
from projection_engine.results.moves import Moves
from projection_engine.results.whole_people import WholePeople

Axis = Mapping[str, Sequence[Any]]  # the columns that label one axis of an array


def sum_by_place(by_town: Ints, places: Sequence[Place]) -> Ints:
    """From (year or period, town, ...) to (place, year or period, ...)."""
    return np.stack([by_town[:, place.towns].sum(axis=1) for place in places])


def _population(dataset: Dataset, people: WholePeople, places: Sequence[Place]) -> pd.DataFrame:
    axes: list[Axis] = [{"year": dataset.years}, {"sex": SEXES}, {"age": dataset.ages.labels}]
    return _long(places, axes, {"population": sum_by_place(people.population, places)})


def _totals(dataset: Dataset, people: WholePeople, places: Sequence[Place]) -> pd.DataFrame:
    values = {"population": sum_by_place(people.totals, places)}
    return _long(places, [{"year": dataset.years}], values)


def _components(dataset: Dataset, people: WholePeople, places: Sequence[Place]) -> pd.DataFrame:
    values = {term: sum_by_place(by_town, places) for term, by_town in people.components.items()}
    return _long(places, [_periods(dataset)], values)


def _migration(dataset: Dataset, people: WholePeople, places: Sequence[Place]) -> pd.DataFrame:
    flows = {flow: sum_by_place(by_town, places) for flow, by_town in people.flows.items()}
    moves = Moves(people.ledger, people.counties)
    exact = np.stack([moves.to_other_towns(place.towns) for place in places])
    net = sum_by_place(people.net_within_state, places)
    leaving = np.maximum(apportion(exact, whole(exact.sum(axis=-1))), -net)
    flows |= {"in_within_state": leaving + net, "out_within_state": leaving}
    axes: list[Axis] = [_periods(dataset), {"age": dataset.ages.labels}, {"flow": FLOWS}]
    return _long(places, axes, {"people": np.stack([flows[flow] for flow in FLOWS], axis=-1)})


TABLES: Mapping[str, Callable[[Dataset, WholePeople, Sequence[Place]], pd.DataFrame]] = {
    "population": _population,
    "totals": _totals,
    "components": _components,
    "migration": _migration,
}


def _periods(dataset: Dataset) -> Axis:
    return {"start_year": dataset.years[:-1], "end_year": dataset.years[1:]}


def _long(
    places: Sequence[Place], axes: Sequence[Axis], values: Mapping[str, Ints]
) -> pd.DataFrame:
    """One row for each cell of arrays whose axes are the places and then `axes`."""
    names: Axis = {"place_id": [p.id for p in places], "place": [p.name for p in places]}
    shape = next(iter(values.values())).shape
    positions = np.indices(shape).reshape(len(shape), -1)
    labels = {
        column: pd.Index(list(entries)).take(position)
        for axis, position in zip([names, *axes], positions, strict=True)
        for column, entries in axis.items()
    }
    return pd.DataFrame({**labels, **{column: array.ravel() for column, array in values.items()}})
