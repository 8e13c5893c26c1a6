"""The tables that go out: long, in whole people, the same on screen and in a file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Ints
from projection_engine.dataset.age_bands import AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.demography.ledger import FLOWS
from projection_engine.demography.rounding import apportion, whole
from projection_engine.errors import InputError
from projection_engine.results.moves import Moves

if TYPE_CHECKING:
    from projection_engine.results.result import Result

Axis = Mapping[str, Sequence[Any]]  # the columns that label one axis of an array


@dataclass(frozen=True)
class Request:
    places: Sequence[Place]
    years: Sequence[int] | None
    ages: Sequence[AgeBand] | None

    def interpolation_note(self, dataset: Dataset) -> str:
        years = [str(year) for year in self.years or () if year not in dataset.years]
        bands = [band.label for band in self.ages or () if band.splits_a_group(dataset.ages)]
        parts = [
            f"{what} {', '.join(labels)}"
            for what, labels in (("years", years), ("ages", bands))
            if labels
        ]
        return (
            f"Interpolated from {dataset.step}-year figures: {'; '.join(parts)}." if parts else ""
        )

    def refuse_ages(self, table: str) -> None:
        if self.ages:
            raise InputError(f"The {table} table takes no age bands. Use the population table.")


def sum_by_place(by_town: Ints, places: Sequence[Place]) -> Ints:
    """From (year or period, town, ...) to (place, year or period, ...)."""
    if all(len(place.towns) == 1 for place in places):
        return np.moveaxis(by_town[:, [place.towns[0] for place in places]], 1, 0)
    return np.stack([by_town[:, place.towns].sum(axis=1) for place in places])


def _population(result: "Result", request: Request) -> pd.DataFrame:
    years, people = request.years or result.dataset.years, result.any_year
    if bands := request.ages:
        labels = tuple(band.label for band in bands)
        cells = [np.stack([people.band(year, band) for band in bands], axis=-1) for year in years]
    else:
        labels, cells = result.dataset.ages.labels, [people.groups(year) for year in years]
    axes: list[Axis] = [{"year": years}, {"sex": SEXES}, {"age": labels}]
    values = {"population": sum_by_place(np.stack(cells), request.places)}
    return long_table(request.places, axes, values)


def _totals(result: "Result", request: Request) -> pd.DataFrame:
    request.refuse_ages("totals")
    years = request.years or result.dataset.years
    totals = np.stack([result.any_year.groups(year).sum(axis=(1, 2)) for year in years])
    values = {"population": sum_by_place(totals, request.places)}
    return long_table(request.places, [{"year": years}], values)


def _components(result: "Result", request: Request) -> pd.DataFrame:
    request.refuse_ages("components")
    places, terms = request.places, result.people.components
    values = {term: sum_by_place(by_town, places) for term, by_town in terms.items()}
    return _in_periods(long_table(places, [_periods(result.dataset)], values), request)


def _migration(result: "Result", request: Request) -> pd.DataFrame:
    request.refuse_ages("migration")
    dataset, people, places = result.dataset, result.people, request.places
    flows = {flow: sum_by_place(by_town, places) for flow, by_town in people.flows.items()}
    moves = Moves(people.ledger, people.counties)
    exact = np.stack([moves.to_other_towns(place.towns) for place in places])
    net = sum_by_place(people.net_within_state, places)
    leaving = np.maximum(apportion(exact, whole(exact.sum(axis=-1))), -net)
    flows |= {"in_within_state": leaving + net, "out_within_state": leaving}
    axes: list[Axis] = [_periods(dataset), {"age": dataset.ages.labels}, {"flow": FLOWS}]
    values = {"people": np.stack([flows[flow] for flow in FLOWS], axis=-1)}
    return _in_periods(long_table(places, axes, values), request)


TABLES: Mapping[str, Callable[["Result", Request], pd.DataFrame]] = {
    "population": _population,
    "totals": _totals,
    "components": _components,
    "migration": _migration,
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


def long_table(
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
