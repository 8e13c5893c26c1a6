"""Convert shapes to degrees, even if their file gives no coordinate system, or a wrong one."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS, Proj, Transformer
from pyproj.aoi import AreaOfInterest
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from projection_engine.arrays import Floats, Ints
from projection_engine.geometry.tiling import Geometries

DEGREES = "EPSG:4326"

# An offset is the distance from a shape to where its town is known to be, over the shape's size.
_MAX_OFFSET = 0.5
_OFFSET_TOLERANCE = 0.05
_USUAL_DATUMS = ("NAD83 /", "WGS 84 /")


class System(NamedTuple):
    """A coordinate reference system, and whether a file has its x and y swapped."""

    crs: str
    swapped: bool = False

    def __str__(self) -> str:
        name = "longitude and latitude" if self.crs == DEGREES else CRS(self.crs).name
        return name + ", with the axes swapped" * self.swapped

    def in_degrees(self, shapes: Geometries) -> Geometries:
        """Convert shapes from this system to longitude and latitude."""
        transformer = Transformer.from_crs(self.crs, DEGREES, always_xy=True)
        order = -1 if self.swapped else 1
        return shapely.transform(
            shapes, lambda xy: np.column_stack(transformer.transform(*xy.T[::order]))
        )


def find_system(
    shapes: Geometries, stated: str | None, towns: Ints, known: Floats
) -> System | None:
    """Return the coordinate system that puts the shapes at their towns, or None if none does.

    `towns` gives each shape's town, and `known` that town's longitude and latitude, or NaN. Try
    the stated system, then degrees, and then every projection that is used in the area.
    """
    boxes = shapely.envelope(shapes)

    def offset(bounds: Floats) -> float:
        return _median_offset(bounds, towns, known)

    for crs in filter(None, (stated, DEGREES)):
        for system in (System(crs), System(crs, swapped=True)):
            with suppress(ProjError, shapely.errors.ShapelyError), np.errstate(invalid="ignore"):
                if offset(shapely.bounds(system.in_degrees(boxes))) < _MAX_OFFSET:
                    return system
    if np.isnan(known).all():
        return None
    corners = shapely.bounds(boxes).reshape(-1, 2).T
    fits = [
        (offset(np.column_stack(projection(x, y, inverse=True)).reshape(-1, 4)), name, system)
        for name, crs, projection in _projections_at(*np.nanmedian(known, axis=0))
        for system, (x, y) in ((System(crs), corners), (System(crs, swapped=True), corners[::-1]))
    ]
    best = min(distance for distance, _, _ in fits)
    if best >= _MAX_OFFSET:
        return None
    # Datums differ by too little to be told apart here, or to show on the map.
    close = [fit for fit in fits if fit[0] < best + _OFFSET_TOLERANCE]
    return min(close, key=lambda fit: (not fit[1].startswith(_USUAL_DATUMS), fit[0]))[2]


def _median_offset(bounds: Floats, towns: Ints, known: Floats) -> float:
    """Return the median, over towns, of the offset between a town's shape and its known point.

    A town is judged by its nearest shape, as others may be islands or places of the same name.
    """
    is_on_earth = (np.abs(bounds) <= (180, 90, 180, 90)).all(axis=1)
    if np.isnan(known).all():
        return 0 if is_on_earth.all() else np.inf
    low, high = bounds[is_on_earth, :2], bounds[is_on_earth, 2:]
    apart, size = np.hypot(*((low + high) / 2 - known[is_on_earth]).T), np.hypot(*(high - low).T)
    offsets = np.full(towns.max() + 1, np.inf)
    np.fmin.at(offsets, towns[is_on_earth], apart / np.maximum(size, 1e-9))
    return float(np.median(offsets[np.unique(towns)]))


def _projections_at(lon: float, lat: float) -> Iterator[tuple[str, str, Proj]]:
    """Yield the name, code and projection of each EPSG system used within a degree of a point."""
    around = AreaOfInterest(lon - 1, lat - 1, lon + 1, lat + 1)
    for found in query_crs_info("EPSG", PJType.PROJECTED_CRS, around):
        with suppress(ProjError):
            yield found.name, f"EPSG:{found.code}", Proj(f"EPSG:{found.code}")
