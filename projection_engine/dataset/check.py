"""Verify a dataset: each table alone when it loads, and then the tables against each other."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.folder import load_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY, STATE, TOWN
from projection_engine.errors import InputError

_MOST_LISTED = 20
_CHILDREN_PER_WOMAN = (0.3, 9)
_FIRST_PERIOD_GROWTH = (0.5, 2)


def check_dataset(folder: Path | None) -> Dataset:
    """The dataset, or an error that lists what is wrong with it."""
    dataset = load_dataset(folder)
    problems = [
        *_launch_totals(dataset),
        *_years(dataset),
        *_county_levels(dataset),
        *_outlines(dataset),
    ]
    if len(problems) > _MOST_LISTED:
        problems[_MOST_LISTED:] = [f"... and {len(problems) - _MOST_LISTED} more."]
    if problems:
        raise InputError("\n".join(problems))
    return dataset


def _launch_totals(dataset: Dataset) -> Iterator[str]:
    census = dataset.grids.get("census_totals")
    if census is None or dataset.launch_year not in census.years:
        return
    counts = census.at(dataset.launch_year, "population")
    totals = dataset.launch.sum(axis=(1, 2))
    for town, total, count in zip(dataset.places.at_level(TOWN), totals, counts, strict=True):
        if total != count:
            yield (
                f"population.csv: {town.name} adds up to {total:,.0f}, but census_totals.csv "
                f"counts {count:,.0f} in {dataset.launch_year}."
            )


def _years(dataset: Dataset) -> Iterator[str]:
    for name, needed in {
        "fertility_trend": dataset.years[1:],
        "mortality_trend": dataset.years[1:],
        "migrant_pool": dataset.years,
    }.items():
        if name in dataset.grids:
            for year in sorted(set(needed) - set(dataset.grids[name].years)):
                yield f"{name}.csv has no rows for {year}."


def _county_levels(dataset: Dataset) -> Iterator[str]:
    """Catch a wrong unit or a shifted column, which each cell's own limits let through."""
    grids, counties = dataset.grids, dataset.places.at_level(COUNTY)

    def outside(name: str, what: str, values: Floats, limits: tuple[float, float]) -> Iterator[str]:
        for county, value in zip(counties, values, strict=True):
            if not limits[0] <= value <= limits[1]:
                yield (
                    f"{name}.csv: for {county.name}, {what} is {value:.3g}. "
                    f"It should be from {limits[0]:g} to {limits[1]:g}."
                )

    if "fertility" in grids:
        children = dataset.step * grids["fertility"]["rate"].sum(axis=-1)
        yield from outside("fertility", "children per woman", children, _CHILDREN_PER_WOMAN)
    if "destinations" in grids and len(counties) > 1:
        shares = grids["destinations"]["share"].sum(axis=-1)
        yield from outside("destinations", "the sum of the shares", shares, (0.999, 1.001))
    if "observed" in grids:
        launch = dataset.places.counties.sum(dataset.launch.sum(axis=(1, 2)))
        growth = grids["observed"]["population"] / np.maximum(launch, 1)
        what = "the population over the launch population"
        yield from outside("observed", what, growth, _FIRST_PERIOD_GROWTH)


def _outlines(dataset: Dataset) -> Iterator[str]:
    if "outlines" not in dataset.tables:
        return
    for level in (level for level in dataset.places.levels if level != STATE):
        file = f"outlines/{level}.geojson"
        try:
            features = json.loads(dataset.outlines[level].read_bytes())["features"]
            drawn = {feature["id"] for feature in features if feature["geometry"]}
        except (KeyError, TypeError, ValueError):
            yield f"{file} is missing, or is not a GeoJSON collection of features with ids."
            continue
        for place in dataset.places.at_level(level):
            if place.id not in drawn:
                yield f"{file} has no shape for {place.name}."
