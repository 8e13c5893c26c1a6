"""Read the layers in a GeoJSON file, a GeoPackage, or a zip of those or of shapefiles."""

import json
import re
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio  # type: ignore[import-untyped]
import shapely
from pyogrio.errors import DataLayerError, DataSourceError  # type: ignore[import-untyped]
from pyproj import CRS
from pyproj.exceptions import CRSError
from shapely.errors import ShapelyError

from projection_engine.errors import InputError
from projection_engine.geometry.tiling import Geometries
from projection_engine.importing.reading.files import (
    BOUNDARY_SUFFIXES,
    GEOPACKAGE,
    MB,
    SHAPEFILE,
    InputFile,
    NotTextError,
)

FEATURE_ID = "place id"

_MAX_LAYERS = 100
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_FORMATS = "Save the boundaries as GeoJSON, a GeoPackage or a zipped shapefile."
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, ShapelyError)


@dataclass(frozen=True, eq=False)
class Layer:
    """A map layer's features: their fields, their shapes and their coordinate system."""

    name: str  # as a message gives it
    fields: Mapping[str, Sequence[object]]
    shapes: Geometries  # None where a feature has none
    crs: str | None


def read_layers(file: InputFile) -> list[Layer]:
    """Return every layer of shapes in a file."""
    members = [
        m for m in file.members() if m.filename.lower().endswith(BOUNDARY_SUFFIXES + _SIDECARS)
    ]
    most = file.limits.table_bytes
    if sum(member.file_size for member in members) > most:
        raise InputError(
            f"{file.name} is over {most // MB:,} MB unzipped, which is the most that is read. "
            "Keep only the layer of towns, or simplify it."
        )
    inside = {m.filename.lower(): replace(file, member=m.filename) for m in members}
    mains = [member for name, member in inside.items() if name.endswith(BOUNDARY_SUFFIXES)] or [
        file
    ]
    _refuse_many(file, len(mains))
    return [layer for main in mains for layer in _read(main, inside)]


def _read(file: InputFile, beside: Mapping[str, InputFile]) -> list[Layer]:
    """Read one file's layers, in the format that its content shows.

    The temporary copy gets a name of ours, so that no name in a zip becomes a path, and GDAL
    cannot be led to a driver that follows links.
    """
    content = file.content()
    if not content.startswith((GEOPACKAGE, SHAPEFILE)):
        if file.name.lower().endswith((".shp", ".gpkg")):
            raise _damaged(file)
        return [_geojson(file, file.text())]
    with tempfile.TemporaryDirectory(prefix="massproj-") as folder:
        path = Path(folder) / ("layer.gpkg" if content.startswith(GEOPACKAGE) else "layer.shp")
        path.write_bytes(content)
        if path.suffix == ".gpkg":
            return list(_read_with_gdal(file, f'GPKG:"{path}"'))
        # The header gives the length, in words. GDAL would read a short file as empty features.
        if 2 * int.from_bytes(content[24:28]) > len(content):
            raise _damaged(file)
        sidecars = _sidecars(file, beside)
        crs = _stated_system(sidecars.pop(".prj", None))
        for suffix, sidecar in sidecars.items():
            path.with_suffix(suffix).write_bytes(sidecar.content())
        return [replace(layer, crs=crs) for layer in _read_with_gdal(file, str(path))]


def _stated_system(prj: InputFile | None) -> str | None:
    """Return the coordinate system in a .prj file, or None, so that it is worked out later."""
    try:
        return CRS.from_wkt(prj.text().strip()).to_wkt() if prj else None
    except (CRSError, NotTextError):
        return None


def _sidecars(file: InputFile, beside: Mapping[str, InputFile]) -> dict[str, InputFile]:
    if file.member is None:
        raise InputError(
            f"{file.name} is only part of a shapefile. Zip it with the .shx, .dbf and .prj files "
            "of the same name, and give the zip."
        )
    stem = file.member.lower().rpartition(".")[0]
    found = {suffix: beside[stem + suffix] for suffix in _SIDECARS if stem + suffix in beside}
    if lacking := [suffix for suffix in (".shx", ".dbf") if suffix not in found]:
        raise InputError(f"{file.name} lacks its {' and '.join(lacking)}. Zip them together.")
    return found


def _read_with_gdal(file: InputFile, source: str) -> Iterator[Layer]:
    """Yield the layers of a shapefile or GeoPackage on disk."""
    try:
        with warnings.catch_warnings(action="ignore"):  # they name the scratch file
            names = [name for name, kind in pyogrio.list_layers(source) if kind]
            _refuse_many(file, len(names))
            for name in names:
                about, _, shapes, columns = pyogrio.raw.read(
                    source,
                    layer=name,
                    force_2d=True,
                    datetime_as_string=True,
                    max_features=file.limits.rows + 1,
                )
                _refuse_long(file, len(shapes))
                fields = {f: c.tolist() for f, c in zip(about["fields"], columns, strict=True)}
                label = f"{file.name}, layer {name}" if len(names) > 1 else file.name
                yield Layer(label, fields, shapely.from_wkb(shapes, "fix"), about["crs"])
    except InputError:
        raise
    # pyogrio raises UnboundLocalError on a coordinate system that is not UTF-8.
    except (DataSourceError, DataLayerError, UnboundLocalError, *_MALFORMED) as error:
        raise _damaged(file) from error


def _geojson(file: InputFile, text: str) -> Layer:
    """Parse GeoJSON without GDAL, which would download a "crs" that is given as a link."""
    try:
        whole = json.loads(text, object_hook=_as_shape, strict=False)
        if whole["type"] not in ("Feature", "FeatureCollection"):
            raise InputError(f"{file.name} is not a collection of features. {_FORMATS}")
        features = [whole] if whole["type"] == "Feature" else whole["features"]
        _refuse_long(file, len(features))
        records = [{**(f.get("properties") or {}), **_own_id(f)} for f in features]
        shapes = np.fromiter((f.get("geometry") for f in features), object, len(features))
        shapes[~shapely.is_geometry(shapes)] = None
        crs = re.search(r"EPSG\W+(?:[\d.]+[:/])?(\d{4,6})", str(whole.get("crs")), re.IGNORECASE)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file.name} is damaged, cut short or not a map: its JSON breaks at line "
            f"{error.lineno}, column {error.colno}. {_FORMATS}"
        ) from error
    except (RecursionError, *_MALFORMED) as error:
        raise _damaged(file) from error
    names = dict.fromkeys(name for record in records for name in record)
    if len(names) * len(records) > file.limits.cells:
        raise InputError(f"{file.name} has too many fields. Keep the towns' names and codes.")
    fields = {name: [record.get(name) for record in records] for name in names}
    return Layer(file.name, fields, shapes, f"EPSG:{crs[1] if crs else 4326}")


def _as_shape(found: dict[str, Any]) -> object:
    """Turn a geometry into a shape while parsing, since its lists take far more memory."""
    if found.get("type") == "GeometryCollection":
        return shapely.GeometryCollection(found["geometries"])
    if isinstance(found.get("coordinates"), list) and "type" in found:
        with np.errstate(invalid="ignore"):
            return shapely.force_2d(shapely.geometry.shape(found))
    return found


def _own_id(feature: Mapping[str, object]) -> dict[str, object]:
    """Return a feature's id as a field if it has no others, as in a dataset's own outlines."""
    return {} if feature.get("properties") else {FEATURE_ID: feature.get("id")}


def _damaged(file: InputFile) -> InputError:
    return InputError(f"{file.name} is damaged, cut short or not a map. {_FORMATS}")


def _refuse_many(file: InputFile, layers: int) -> None:
    if layers > _MAX_LAYERS:
        raise InputError(f"{file.outer_name} has over {_MAX_LAYERS} layers. Keep only the towns.")


def _refuse_long(file: InputFile, features: int) -> None:
    if features > file.limits.rows:
        raise InputError(
            f"{file.name} has over {file.limits.rows:,} features. Keep only the towns."
        )
