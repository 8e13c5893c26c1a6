"""Draw approximate towns from their interior points, their areas and the county outlines."""

from importlib.resources import as_file, files

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from projection_engine.arrays import Floats
from projection_engine.build.power_diagram import Geometries, fitted_cells
from projection_engine.errors import InputError
from projection_engine.geometry.tiling import tiled


def draw_towns(towns: pd.DataFrame) -> gpd.GeoSeries:
    """Shapes that fill each county, from `town_id`, `county_fips`, `lat`, `lon`, `area_sq_miles`.

    The area is to include lakes, as the county outlines do.
    """
    points = towns[["lon", "lat"]].to_numpy(dtype=float)
    areas = towns["area_sq_miles"].to_numpy(dtype=float)
    counties = _county_outlines()
    _refuse(towns, ~np.isfinite(points).all(axis=1), "has no interior point")
    _refuse(towns, towns.duplicated(["lon", "lat"], keep=False), "shares its interior point")
    _refuse(towns, ~(np.isfinite(areas) & (areas > 0)), "needs an area above zero")
    _refuse(towns, ~towns["county_fips"].isin(counties.index), "has an unknown county_fips")

    shapes = np.empty(len(towns), dtype=object)
    by_county = towns.groupby("county_fips").indices
    for fips, members in by_county.items():
        shapes[members] = _divide(counties[fips], points[members], areas[members])
    shapes = tiled(shapes)
    _refuse(towns, shapely.is_empty(shapes), "has its interior point far outside its county")
    for members in by_county.values():
        shapes[members] = _without_strays(shapes[members], shapely.points(points[members]))
    return gpd.GeoSeries(shapes, index=towns.index, crs="EPSG:4326")


def _county_outlines() -> gpd.GeoSeries:
    """The Census Bureau's 1:500,000 counties, clipped to the shore, by FIPS code."""
    with as_file(files("_plotly_geo") / "package_data" / "cb_2016_us_county_500k.shp") as path:
        return gpd.read_file(path, columns=["GEOID"]).set_index("GEOID").geometry


def _divide(county: shapely.Geometry, points: Floats, areas: Floats) -> Geometries:
    # Within a county, shrinking longitude is projection enough, and keeps borders straight.
    scale = np.array([round(np.cos(np.radians(county.centroid.y)), 4), 1])
    cells = fitted_cells(shapely.transform(county, lambda xy: xy * scale), points * scale, areas)
    return shapely.intersection(shapely.transform(cells, lambda xy: xy / scale), county)


def _without_strays(shapes: Geometries, points: Geometries) -> Geometries:
    """Give a scrap caught across a bay or a county line to the larger piece beside it."""
    pieces, owner = shapely.get_parts(shapes, return_index=True)
    area = shapely.area(pieces)
    # A point may lie on an island, so the largest piece is kept as well as the nearest.
    largest = np.array([area[owner == own].max() for own in owner])
    nearest = shapely.distance(shapes, points)[owner]
    strays = np.flatnonzero((area < largest) & (shapely.distance(pieces, points[owner]) > nearest))
    for stray in strays[np.argsort(-area[strays], kind="stable")]:
        shared = shapely.length(shapely.intersection(pieces[stray], pieces)) * (area > area[stray])
        if shared.any():
            owner[stray] = owner[shared.argmax()]
    return np.array([shapely.union_all(pieces[owner == own]) for own in range(len(shapes))])


def _refuse(towns: pd.DataFrame, faulty: "pd.Series[bool] | np.ndarray", fault: str) -> None:
    if faulty.any():
        raise InputError(f"Cannot draw the map: town {towns['town_id'][faulty].iloc[0]} {fault}.")
