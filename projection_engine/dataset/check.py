"""Verify a dataset: all that a load checks, and then its map."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from projection_engine.dataset.folder import load_dataset, read_dataset
from projection_engine.dataset.manifest import FILE_NAME, read_manifest
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE
from projection_engine.dataset.table_ends import end_of
from projection_engine.errors import refuse_if_any
from projection_engine.files import whole_file


def check_dataset(source: Dataset | Path | None) -> Dataset:
    """The dataset, or an error that lists what is wrong with it."""
    dataset = source if isinstance(source, Dataset) else load_dataset(source)
    refuse_if_any(list(_outlines(dataset)))
    return dataset


def accept_edits(folder: Path) -> None:
    """Record how the tables end now, if the dataset is sound in every other way."""
    manifest = read_manifest(folder)
    dataset = check_dataset(read_dataset(folder, replace(manifest, table_ends={})))
    names = sorted({"towns", "areas", *dataset.grids, *dataset.tables} - {"outlines"})
    ends = {name: end_of((folder / f"{name}.csv").read_bytes()) for name in names}
    if ends != manifest.table_ends:
        with whole_file(folder / FILE_NAME) as file:
            file.write(replace(manifest, table_ends=ends).to_json().encode())


def _outlines(dataset: Dataset) -> Iterator[str]:
    if "outlines" not in dataset.tables:
        return
    for level in (level for level in dataset.places.levels if level != STATE):
        file = f"outlines/{level}.geojson"
        try:
            features = json.loads(dataset.outlines[level])["features"]
            drawn = {feature["id"] for feature in features if feature["geometry"]}
        except (KeyError, TypeError, ValueError):
            yield f"{file} is missing, or is not a GeoJSON collection of features with ids."
            continue
        for place in dataset.places.at_level(level):
            if place.id not in drawn:
                yield f"{file} has no shape for {place.name}."
