"""Make the map's files: one compact GeoJSON text for each level of place."""

import json
from collections.abc import Mapping, Sequence

import geopandas as gpd
import numpy as np
import shapely

from projection_engine.errors import InputError
from projection_engine.geometry.tiling import DECIMALS, Geometries, tiled

# More than this makes the map slow to draw. A map of many towns needs a few for each.
_MAX_VERTICES = 8_000
_VERTICES_PER_TOWN = 16
# In degrees, from about 20 meters to 5 kilometers.
_TOLERANCES = [0.0002 * 1.5**step for step in range(15)]


def outline_files(
    shapes: gpd.GeoSeries, levels: Mapping[str, Mapping[str, Sequence[int]]]
) -> dict[str, str]:
    """Return GeoJSON by level. `levels` gives the positions in `shapes` of each place's towns."""
    return merged(simplified(tiled(shapes.to_crs("EPSG:4326").to_numpy())), levels)


def merged(towns: Geometries, levels: Mapping[str, Mapping[str, Sequence[int]]]) -> dict[str, str]:
    """Merge towns that already fit together into each level's places. Return GeoJSON by level."""
    files = {}
    for level, places in levels.items():
        features = [_feature(place, towns[list(members)]) for place, members in places.items()]
        collection = {"type": "FeatureCollection", "features": features}
        files[level] = json.dumps(collection, separators=(",", ":")) + "\n"
    return files


def simplified(towns: Geometries) -> Geometries:
    """Simplify shapes just enough to meet the limit on vertices, keeping shared borders shared."""
    drawn = ~shapely.is_empty(towns)
    simple, most = towns.copy(), max(_MAX_VERTICES, _VERTICES_PER_TOWN * len(towns))
    for tolerance in _TOLERANCES:
        if shapely.get_num_coordinates(simple).sum() <= most:
            break
        kept = _without_islets(simple[drawn], tolerance**2)
        simple[drawn] = shapely.coverage_simplify(kept, tolerance)
    return simple


def _without_islets(towns: Geometries, least_area: float) -> Geometries:
    """Drop islands below an area, since simplifying never removes a ring.

    A small part that touches another town stays, or it would leave a hole.
    """
    parts, owners = shapely.get_parts(towns, return_index=True)
    areas, largest = shapely.area(parts), np.zeros(len(towns))
    np.maximum.at(largest, owners, areas)
    specks = np.flatnonzero(areas < np.minimum(least_area, largest[owners]))
    touching, _ = shapely.STRtree(parts).query(parts[specks], "touches")
    kept = np.delete(np.arange(len(parts)), np.delete(specks, touching))
    return shapely.multipolygons(parts[kept], indices=owners[kept])


def _feature(place: str, towns: Geometries) -> dict[str, object]:
    """Return the GeoJSON feature for the union of a place's towns."""
    outline = shapely.union_all(towns)
    if outline.is_empty:
        raise InputError(f"Cannot draw the map: {place} has no outline.")
    # Plotly fills everything outside a ring that runs counterclockwise.
    outline = shapely.orient_polygons(shapely.normalize(outline), exterior_cw=True)
    outline = shapely.transform(outline, lambda xy: xy.round(DECIMALS))
    return {"type": "Feature", "id": place, "properties": {}, "geometry": outline.__geo_interface__}
