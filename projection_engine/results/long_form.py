"""What a table is asked for, and how arrays become its rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from projection_engine.arrays import Ints
from projection_engine.dataset.age_bands import AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.errors import InputError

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


def long_table(
    places: Sequence[Place], axes: Sequence[Axis], values: Mapping[str, Ints]
) -> pd.DataFrame:
    """One row for each cell of arrays whose axes are the places and then `axes`."""
    names: Axis = {"place_id": [p.id for p in places], "place": [p.name for p in places]}
    shape = next(iter(values.values())).shape
    positions = np.indices(shape).reshape(len(shape), -1)
    labels = {
        column: pd.Index(list(entries)).array.take(position)
        for axis, position in zip([names, *axes], positions, strict=True)
        for column, entries in axis.items()
    }
    return pd.DataFrame({**labels, **{column: array.ravel() for column, array in values.items()}})
