"""Read towns' shapes, and draw every level from them."""

import io
import json
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

import geopandas as gpd
import numpy as np
import shapely

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE, TOWN
from projection_engine.errors import InputError
from projection_engine.geometry.outlines import merged, outline_files
from projection_engine.geometry.tiling import Geometries
from projection_engine.importing.edits import described, origin
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.reading.row_places import placed_rows
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report, some

_DEGREES = "EPSG:4326"


def with_boundaries(files: Sequence[InputFile], dataset: Dataset, report: Report) -> Dataset:
    pieces = defaultdict(list)
    for file in files:
        frame = gpd.read_file(io.BytesIO(file.content())).to_crs(_DEGREES)
        fields = frame.drop(columns=frame.geometry.name).astype(str)
        rows = [(number, list(row)) for number, row in enumerate(fields.to_numpy(), start=1)]
        for number, _, place in placed_rows(
            Table(file.name, list(fields), rows), dataset.places, report
        ):
            pieces[place].append(frame.geometry.iloc[number - 1])
    towns = dataset.places.at_level(TOWN)
    if missing := [town.name for town in towns if town not in pieces]:
        raise InputError(f"{files[0].name} has no shape for {some(missing)}.")
    shapes = gpd.GeoSeries([shapely.union_all(pieces[town]) for town in towns], crs=_DEGREES)
    report.note(f"Read the boundaries of {len(pieces):,} towns.")
    given, source = np.ones(len(towns), dtype=bool), origin(file.name for file in files)
    info = described(dataset, "outlines", given, source, str(dataset.launch_year), "count")
    outlines = outline_files(shapes, _members(dataset, set(dataset.places.levels) - {STATE}))
    return replace(dataset, outlines=outlines, tables={**dataset.tables, "outlines": info})


def redrawn(dataset: Dataset, levels: Collection[str]) -> dict[str, str]:
    return merged(_drawn_towns(dataset), _members(dataset, levels))


def _drawn_towns(dataset: Dataset) -> Geometries:
    features = json.loads(dataset.outlines[TOWN])["features"]
    shapes = {feature["id"]: shapely.geometry.shape(feature["geometry"]) for feature in features}
    return np.array([shapes[town.id] for town in dataset.places.at_level(TOWN)])


def _members(dataset: Dataset, levels: Collection[str]) -> dict[str, dict[str, list[int]]]:
    return {
        level: {place.id: place.towns.tolist() for place in dataset.places.at_level(level)}
        for level in dataset.places.levels
        if level in levels
    }
