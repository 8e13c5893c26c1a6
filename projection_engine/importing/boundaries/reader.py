"""Recognize and import boundaries. The geometry libraries load only when they are needed."""

import re
from collections.abc import Sequence
from dataclasses import replace

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE, TOWN
from projection_engine.importing.reading.files import (
    BOUNDARY_SUFFIXES,
    GEOPACKAGE,
    SHAPEFILE,
    InputFile,
)
from projection_engine.importing.report import Report

_GEOJSON = re.compile(rb'"type"\s*:\s*"(Feature|FeatureCollection|Topology|(Multi)?Polygon)"')


def is_boundaries(file: InputFile) -> bool:
    """Return whether a file holds shapes, and not tables."""
    head = file.head()
    if head.startswith(b"PK"):
        return any(member.filename.lower().endswith(BOUNDARY_SUFFIXES) for member in file.members())
    if head.startswith((GEOPACKAGE, SHAPEFILE)) or file.name.lower().endswith(BOUNDARY_SUFFIXES):
        return True
    return bool(_GEOJSON.search(head.replace(b"\0", b"")))  # UTF-16 has a zero in each letter


def read_boundaries(files: Sequence[InputFile], dataset: Dataset, report: Report) -> Dataset:
    """Return the dataset with these boundaries, and with any new grouping drawn."""
    undrawn = set(dataset.places.levels) - {STATE, *dataset.outlines}
    if not files and not (undrawn and TOWN in dataset.outlines):
        return dataset
    # The geometry libraries are slow to import, and most files need none.
    from projection_engine.importing.boundaries import drawing

    if files:
        return drawing.with_boundaries(files, dataset, report)
    return replace(dataset, outlines={**dataset.outlines, **drawing.redrawn(dataset, undrawn)})
