"""The map's files: one compact GeoJSON text for each level of place."""

import json
from collections.abc import Mapping, Sequence

import geopandas as gpd
import shapely

from projection_engine.errors import InputError
from projection_engine.geometry.tiling import DECIMALS, Geometries, tiled

# More than this makes the map slow to repaint.
_MAX_VERTICES = 15_000
# In degrees, from about 20 metres to 5 kilometres.
_TOLERANCES = [0.0002 * 1.5**step for step in range(15)]


def outline_files(
    shapes: gpd.GeoSeries, levels: Mapping[str, Mapping[str, Sequence[int]]]
) -> dict[str, str]:
    """GeoJSON by level, where `levels` gives the positions in `shapes` of each place's towns."""
    return merged(_simplified(tiled(shapes.to_crs("EPSG:4326").to_numpy())), levels)


def merged(towns: Geometries, levels: Mapping[str, Mapping[str, Sequence[int]]]) -> dict[str, str]:
    """The same, for shapes that already fit together."""
    files = {}
    for level, places in levels.items():
        features = [_feature(place, towns[list(members)]) for place, members in places.items()]
        collection = {"type": "FeatureCollection", "features": features}
        files[level] = json.dumps(collection, separators=(",", ":")) + "\n"
    return files


def _simplified(towns: Geometries) -> Geometries:
    """Drop as little detail as the limit allows, and the same from both sides of a border."""
    drawn = ~shapely.is_empty(towns)
    simple = towns.copy()
    for tolerance in _TOLERANCES:
        if shapely.get_num_coordinates(simple).sum() <= _MAX_VERTICES:
            break
        simple[drawn] = shapely.coverage_simplify(towns[drawn], tolerance)
    return simple


def _feature(place: str, towns: Geometries) -> dict[str, object]:
    outline = shapely.union_all(towns)
    if outline.is_empty:
        raise InputError(f"Cannot draw the map: {place} has no outline.")
    # Plotly fills everything outside a ring that runs anticlockwise.
    outline = shapely.orient_polygons(shapely.normalize(outline), exterior_cw=True)
    outline = shapely.transform(outline, lambda xy: xy.round(DECIMALS))
    return {"type": "Feature", "id": place, "properties": {}, "geometry": outline.__geo_interface__}
