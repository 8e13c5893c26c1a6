"""Read a dataset from its folder."""

import hashlib
from functools import cache
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from projection_engine.arrays import Ints
from projection_engine.dataset.consistency import inconsistencies
from projection_engine.dataset.csv_tables import (
    axis_labels,
    read_grid,
    read_text_table,
    refuse_rows,
)
from projection_engine.dataset.manifest import FILE_NAME, Manifest, read_manifest
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY, STATE, TOWN, Place, Places, slugify
from projection_engine.dataset.tables import TABLES
from projection_engine.errors import InputError, refuse_if_any, unknown
from projection_engine.paths import APP_ROOT

BUNDLED = APP_ROOT / "data" / "massachusetts"
ALIAS_SEPARATOR = "|"

_OTHER_TABLES = ("towns", "areas", "outlines")


def load_dataset(path: str | PathLike[str] | None = None) -> Dataset:
    """The dataset in a folder; by default the bundled one."""
    return _bundled() if path is None else _read(Path(path).resolve())


@cache
def _bundled() -> Dataset:
    return _read(BUNDLED)


def _read(folder: Path) -> Dataset:
    manifest = read_manifest(folder)
    towns = read_text_table(folder / "towns.csv", ["town_id", "name", "aliases", COUNTY])
    areas = read_text_table(folder / "areas.csv", ["level", "slug", "name", "aliases"])
    places = _places(manifest, towns, areas)
    axes = axis_labels(towns, areas, manifest.ages)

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
        outlines,
        hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16],
    )
    refuse_if_any(inconsistencies(dataset))
    return dataset


def _places(manifest: Manifest, towns: pd.DataFrame, areas: pd.DataFrame) -> Places:
    slugs = towns["name"].map(slugify)
    refuse_rows("towns.csv", towns["town_id"].duplicated(), towns["town_id"], "comes twice")
    refuse_rows("towns.csv", slugs.duplicated(), towns["name"], "comes twice")
    refuse_rows("towns.csv", towns[COUNTY] == "", towns["name"], "has no county")
    refuse_rows("areas.csv", areas.duplicated(["level", "slug"]), areas["slug"], "comes twice")
    unknown_level = ~areas["level"].isin(list(manifest.levels))
    refuse_rows("areas.csv", unknown_level, areas["level"], f"is not in {FILE_NAME}")

    state_aliases = ALIAS_SEPARATOR.join(areas["aliases"][areas["level"] == STATE])
    places = [Place(STATE, manifest.name, STATE, np.arange(len(towns)), _split(state_aliases))]
    notes = towns["note"].to_numpy() if "note" in towns else np.full(len(towns), "")

    def place(level: str, slug: str, name: str, members: Ints, aliases: str) -> Place:
        shared = set(notes[members])
        note = str(shared.pop()) if len(shared) == 1 else ""
        return Place(f"{level}:{slug}", name, level, members, _split(aliases), note)

    names = towns["town_id"] + ALIAS_SEPARATOR + towns["aliases"]
    for index, (slug, name, aliases) in enumerate(zip(slugs, towns["name"], names, strict=True)):
        places.append(place(TOWN, slug, name, np.array([index]), aliases))
    for level in (level for level in manifest.levels if level not in (STATE, TOWN)):
        if level not in towns:
            raise InputError(f"towns.csv lacks the column {level}.")
        own = areas[areas["level"] == level]
        stray = ~towns[level].isin(["", *own["slug"]])
        refuse_rows("towns.csv", stray, towns[level], "is not in areas.csv")
        empty = (areas["level"] == level) & ~areas["slug"].isin(towns[level])
        refuse_rows("areas.csv", empty, areas["slug"], "has no towns")
        for slug, name, aliases in zip(own["slug"], own["name"], own["aliases"], strict=True):
            members = np.flatnonzero(towns[level].to_numpy() == slug)
            places.append(place(level, slug, name, members, aliases))
    return Places(manifest.levels, tuple(places))


def _split(aliases: str) -> tuple[str, ...]:
    return tuple(alias for alias in aliases.split(ALIAS_SEPARATOR) if alias)
