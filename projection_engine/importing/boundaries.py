"""Boundaries as GeoJSON, a GeoPackage or a zipped shapefile, in any projection."""

import re
from collections.abc import Sequence
from dataclasses import replace

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE, TOWN
from projection_engine.importing.reading.files import InputFile, decoded
from projection_engine.importing.report import Report

GEOPACKAGE, SHAPEFILE = b"SQLite format 3", b"\x00\x00\x27\x0a"  # how each file starts
SUFFIXES = (".shp", ".gpkg", ".geojson")

_GEOJSON = re.compile(r'"type"\s*:\s*"(Feature|FeatureCollection|Topology|(Multi)?Polygon)"')


def is_boundaries(file: InputFile) -> bool:
    head = file.head()
    if head.startswith(b"PK"):
        return any(member.filename.lower().endswith(SUFFIXES) for member in file.members())
    if head.startswith((GEOPACKAGE, SHAPEFILE)) or file.name.lower().endswith(SUFFIXES):
        return True
    text = decoded(head)
    return text.lstrip("\xef\xbb\xbf \t\r\n").startswith("{") and bool(_GEOJSON.search(text))


def read_boundaries(files: Sequence[InputFile], dataset: Dataset, report: Report) -> Dataset:
    """Also draws any level that a grouping has added."""
    undrawn = set(dataset.places.levels) - {STATE, *dataset.outlines}
    if not files and not (undrawn and TOWN in dataset.outlines):
        return dataset
    from projection_engine.importing import shapes

    if files:
        return shapes.with_boundaries(files, dataset, report)
    return replace(dataset, outlines={**dataset.outlines, **shapes.redrawn(dataset, undrawn)})
