"""Boundaries as GeoJSON, a GeoPackage or a zipped shapefile, in any projection."""

from collections.abc import Sequence
from dataclasses import replace

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE, TOWN
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.report import Report


def read_boundaries(files: Sequence[InputFile], dataset: Dataset, report: Report) -> Dataset:
    """Also draws any level that a grouping has added."""
    undrawn = set(dataset.places.levels) - {STATE, *dataset.outlines}
    if not files and not (undrawn and TOWN in dataset.outlines):
        return dataset
    # The geometry libraries are slow to import, and most files need none.
    from projection_engine.importing.boundaries import drawing

    if files:
        return drawing.with_boundaries(files, dataset, report)
    return replace(dataset, outlines={**dataset.outlines, **drawing.redrawn(dataset, undrawn)})
