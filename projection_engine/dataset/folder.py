"""Read a dataset from its folder."""

import hashlib
from dataclasses import replace
from functools import cache
from os import PathLike
from pathlib import Path

from projection_engine.dataset.comparison import COMPARISON, read_comparison
from projection_engine.dataset.consistency import inconsistencies
from projection_engine.dataset.control_totals import CONTROL_TOTALS, read_controls
from projection_engine.dataset.csv_tables import axis_labels, read_grid, read_text_table
from projection_engine.dataset.manifest import FILE_NAME, Manifest, read_manifest
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.place_tables import (
    COLUMNS,
    DISTRICTS,
    POLICIES,
    POLICY_COLUMNS,
    districts_from,
    places_from,
    policies_from,
)
from projection_engine.dataset.places import COUNTY
from projection_engine.dataset.table_ends import cut_off_tables
from projection_engine.dataset.tables import TABLES
from projection_engine.errors import InputError, refuse_if_any, unknown
from projection_engine.files import BUNDLED_DATASET

BUNDLED = BUNDLED_DATASET

_OTHER_TABLES = ("towns", "areas", "outlines", DISTRICTS, POLICIES, CONTROL_TOTALS, COMPARISON)


def load_dataset(path: str | PathLike[str] | None = None) -> Dataset:
    """The dataset in a folder; by default the bundled one."""
    return _bundled() if path is None else _read(Path(path).resolve())


@cache
def _bundled() -> Dataset:
    return _read(BUNDLED)


def _read(folder: Path) -> Dataset:
    return read_dataset(folder, read_manifest(folder))


def read_dataset(folder: Path, manifest: Manifest) -> Dataset:
    """Read and check the tables that the manifest lists."""
    towns = read_text_table(folder / "towns.csv", ["town_id", "name", "aliases", COUNTY])
    areas = read_text_table(folder / "areas.csv", ["level", "slug", "name", "aliases"])
    places = places_from(manifest, towns, areas)
    districts = None
    if DISTRICTS in manifest.tables:
        districts = read_text_table(folder / f"{DISTRICTS}.csv", COLUMNS)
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
    )
    in_use = {"towns", "areas", *grids, *manifest.tables}
    ends = {name: end for name, end in manifest.table_ends.items() if name in in_use}
    refuse_if_any([*cut_off_tables(folder, ends), *inconsistencies(dataset)])
    return dataset
