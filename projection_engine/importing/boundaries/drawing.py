"""Read towns' shapes, and draw every level from them."""

import json
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import shapely

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE, TOWN
from projection_engine.errors import InputError
from projection_engine.geometry.outlines import merged, simplified
from projection_engine.geometry.patching import patched
from projection_engine.geometry.tiling import Geometries, tiled
from projection_engine.importing.boundaries.layers import read_layers
from projection_engine.importing.boundaries.town_shapes import Shapes, town_shapes
from projection_engine.importing.edits import source_of, table_info
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.report import Report, some

# In degrees, about 300 meters. On a map of a state, narrower water looks like a fault.
_WIDEST_GAP = 0.003


def with_boundaries(files: Sequence[InputFile], dataset: Dataset, report: Report) -> Dataset:
    """Return the dataset with its map drawn from these files, which may lack some towns."""
    towns, names = dataset.places.at_level(TOWN), some([file.name for file in files])
    drawn = _drawn_towns(dataset) if TOWN in dataset.outlines else None
    found = _read(files, dataset, drawn, report)
    if report.problems:
        return dataset
    given = np.array([town in found for town in towns])
    shapes = tiled(np.array([found.get(town, shapely.Polygon()) for town in towns]), _WIDEST_GAP)
    report.note(f"Read the boundaries of {len(found):,} {dataset.places.town_word(len(found))}.")

    info = table_info(
        dataset,
        "outlines",
        given,
        source_of(f.name for f in files),
        str(dataset.launch_year),
        "count",
    )
    if missing := some([town.name for town in towns if town not in found]):
        if drawn is None:
            raise InputError(
                f"{names}: there is no shape for {missing}. The dataset has no map yet, so give "
                f"every {dataset.places.town_word(1)}."
            )
        shapes = tiled(patched(drawn, shapes, given), _WIDEST_GAP)
        info = replace(info, kind="estimate")
        report.note(
            f"There is no shape for {missing}. The dataset's are fitted around the new ones, so "
            "the map is marked as approximate."
        )
    if lost := [town.name for town, shape in zip(towns, shapes, strict=True) if shape.is_empty]:
        raise InputError(
            f"{names}: the other shapes leave no room for {some(lost)}. Give each its own shape."
        )
    outlines = merged(simplified(shapes), _members(dataset, set(dataset.places.levels) - {STATE}))
    return replace(dataset, outlines=outlines, tables={**dataset.tables, "outlines": info})


def redrawn(dataset: Dataset, levels: Collection[str]) -> dict[str, str]:
    """Return these levels' outlines as GeoJSON, merged from the towns on the dataset's map."""
    return merged(_drawn_towns(dataset), _members(dataset, levels))


def _read(
    files: Sequence[InputFile], dataset: Dataset, drawn: Geometries | None, report: Report
) -> Shapes:
    found: Shapes = {}
    for file in files:
        with report.collecting():
            own = town_shapes(file.name, read_layers(file), dataset.places, drawn, report)
            if twice := [town.name for town in own if town in found]:
                raise InputError(f"{file.name} and another file both have {some(twice)}. Give one.")
            found |= own
    return found


def _drawn_towns(dataset: Dataset) -> Geometries:
    features = json.loads(dataset.outlines[TOWN])["features"]
    shapes = {feature["id"]: shapely.geometry.shape(feature["geometry"]) for feature in features}
    return shapely.make_valid(
        np.array([shapes[town.id] for town in dataset.places.at_level(TOWN)]), method="structure"
    )


def _members(dataset: Dataset, levels: Collection[str]) -> dict[str, dict[str, list[int]]]:
    return {
        level: {place.id: place.towns.tolist() for place in dataset.places.at_level(level)}
        for level in dataset.places.levels
        if level in levels
    }
