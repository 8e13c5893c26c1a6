"""Read a dataset from its own folder, and check it."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from projection_engine.dataset.consistency import inconsistencies
from projection_engine.dataset.csv_tables import axis_labels, read_grid, read_text_table
from projection_engine.dataset.imported_events import IMPORTED_EVENTS, read_events
from projection_engine.dataset.manifest import FILE_NAME, Manifest, read_manifest
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.place_tables import (
    DISTRICT_COLUMNS,
    DISTRICTS,
    POLICIES,
    POLICY_COLUMNS,
    districts_from,
    places_from,
    policies_from,
)
from projection_engine.dataset.places import COUNTY, STATE
from projection_engine.dataset.table_ends import cut_off_tables, end_of
from projection_engine.dataset.tables import TABLES
from projection_engine.dataset.total_tables import (
    COMPARISON,
    CONTROL_TOTALS,
    read_comparison,
    read_controls,
)
from projection_engine.errors import InputError, refuse_if_any, unknown
from projection_engine.files import BUNDLED_DATASET, whole_file

_OTHER_TABLES = (
    "towns",
    "areas",
    "outlines",
    DISTRICTS,
    POLICIES,
    CONTROL_TOTALS,
    COMPARISON,
    IMPORTED_EVENTS,
)


@cache
def bundled_dataset() -> Dataset:
    """Return the dataset that comes with massproj. It is read only once."""
    return read_dataset(BUNDLED_DATASET)


def read_dataset(folder: Path) -> Dataset:
    """Read a dataset's own folder, which has a manifest, and check its tables."""
    folder = folder.resolve()
    return _read_tables(folder, read_manifest(folder))


def _read_tables(folder: Path, manifest: Manifest) -> Dataset:
    """Read and check the tables that the manifest lists."""
    towns = read_text_table(folder / "towns.csv", ["town_id", "name", "aliases", COUNTY])
    areas = read_text_table(folder / "areas.csv", ["level", "slug", "name", "aliases"])
    places = places_from(manifest, towns, areas)
    districts = None
    if DISTRICTS in manifest.tables:
        districts = read_text_table(folder / f"{DISTRICTS}.csv", DISTRICT_COLUMNS)
        places = replace(places, districts=districts_from(districts, list(towns["town_id"])))
    if POLICIES in manifest.tables:
        policies = read_text_table(folder / f"{POLICIES}.csv", POLICY_COLUMNS)
        places = replace(places, policies=policies_from(policies, list(towns["town_id"])))
    axes = axis_labels(towns, areas, manifest.ages, districts)

    grids, problems = {}, []
    for name in dict.fromkeys(["population", *manifest.tables]):
        try:
            if name in TABLES:
                grids[name] = read_grid(folder, name, axes)
            elif name not in _OTHER_TABLES:
                raise unknown(f"table in {FILE_NAME} called", name, TABLES)
        except InputError as error:
            problems.append(str(error))
    refuse_if_any(problems)

    outlines = {level: folder / "outlines" / f"{level}.geojson" for level in manifest.levels}
    outlines = {level: path for level, path in outlines.items() if path.is_file()}
    files = [folder / FILE_NAME, *sorted(folder.glob("*.csv")), *outlines.values()]
    dataset = Dataset(
        manifest.name,
        manifest.years,
        manifest.ages,
        places,
        grids,
        manifest.tables,
        manifest.assumptions,
        {level: path.read_text("utf-8-sig", "replace") for level, path in outlines.items()},
        hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16],
        read_controls(folder, manifest, places),
        comparison=read_comparison(folder, manifest, places),
        events=read_events(folder, manifest, list(towns["town_id"])),
    )
    in_use = {"towns", "areas", *grids, *manifest.tables}
    ends = {name: end for name, end in manifest.table_ends.items() if name in in_use}
    refuse_if_any([*cut_off_tables(folder, ends), *inconsistencies(dataset)])
    return dataset


def check_dataset(folder: Path) -> Dataset:
    """Read a dataset's own folder as `read_dataset` does, and check its map too."""
    dataset = read_dataset(folder)
    check_outlines(dataset)
    return dataset


def check_outlines(dataset: Dataset) -> None:
    """Raise InputError unless every place has a shape. A dataset with no map passes."""
    refuse_if_any(list(_outline_problems(dataset)))


def accept_edits(folder: Path) -> None:
    """Record in the manifest how the tables end now, if the dataset passes every other check."""
    manifest = read_manifest(folder)
    dataset = _read_tables(folder, replace(manifest, table_ends={}))
    check_outlines(dataset)
    names = sorted({"towns", "areas", *dataset.grids, *dataset.tables} - {"outlines"})
    ends = {name: end_of((folder / f"{name}.csv").read_bytes()) for name in names}
    if ends != manifest.table_ends:
        with whole_file(folder / FILE_NAME) as file:
            file.write(replace(manifest, table_ends=ends).to_json().encode())


def _outline_problems(dataset: Dataset) -> Iterator[str]:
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
