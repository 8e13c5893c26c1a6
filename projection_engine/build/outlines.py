"""Draw approximate towns from their interior points, their areas and the county outlines.

Each county is divided by a power diagram, in planar coordinates: a place belongs to the site with
the least `distance² − weight` (Aurenhammer, 1987).
"""

from importlib.resources import as_file, files

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from projection_engine.arrays import Floats
from projection_engine.errors import InputError
from projection_engine.geometry.tiling import Geometries, tiled

_SAMPLES_PER_CELL = 300
_MIN_SAMPLES = 5_000
_CANDIDATES = 8
_ROUNDS = 120
_WEIGHT_STEP = 0.15
_SITE_STEP = 0.1
# A site drifts at most this share of the way to the nearest other point, and a point keeps
# about half of _ROOM of that way clear. While 1 − 2 × _DRIFT > _ROOM, equal weights allow both.
_DRIFT = 0.3
_ROOM = 0.1


def fitted_cells(region: shapely.Geometry, points: Floats, areas: Floats) -> Geometries:
    """Return convex cells that cover the region, with sizes about in proportion to `areas`.

    Each cell holds its point, even at the cost of its size. The cells are not clipped.
    """
    frame = shapely.union(region, shapely.multipoints(points)).envelope
    frame = frame.buffer(0.01 * frame.length, join_style="mitre")
    if len(points) == 1:
        return np.array([frame])
    sites, weights = _fit(region, points, areas * region.area / areas.sum())
    return np.array([_cell(frame, sites, weights, own) for own in range(len(sites))])


def _fit(region: shapely.Geometry, points: Floats, areas: Floats) -> tuple[Floats, Floats]:
    """Nudge weights toward the areas, and sites so that each cell centers on its point."""
    count = len(points)
    samples = _grid_inside(region, max(_SAMPLES_PER_CELL * count, _MIN_SAMPLES))
    near = np.argsort(_squared_distances(samples, points), kind="stable")[:, :_CANDIDATES]
    apart = np.sqrt(_squared_distances(points, points))
    reach = _DRIFT * np.sort(apart)[:, 1:2]
    x, y = samples[:, :1], samples[:, 1:]

    sites, weights = points, np.zeros(count)
    for _ in range(_ROUNDS):
        power = (x - sites[:, 0][near]) ** 2 + (y - sites[:, 1][near]) ** 2 - weights[near]
        owner = near[np.arange(len(near)), power.argmin(axis=1)]
        held = np.bincount(owner, minlength=count)
        offsets = (points[owner] - samples).T
        off_center = np.column_stack([np.bincount(owner, axis, count) for axis in offsets])

        drift = sites - points + _SITE_STEP * off_center / np.maximum(held, 1)[:, None]
        length = np.sqrt((drift**2).sum(axis=1, keepdims=True))
        sites = points + drift * reach / np.maximum(length, reach)
        weights = weights + _WEIGHT_STEP * (areas - held * region.area / len(samples))
        weights = _holding_points(weights, _squared_distances(points, sites) - _ROOM * apart**2)
    return sites, weights


def _holding_points(weights: Floats, distances: Floats) -> Floats:
    """Raise the weight of any site whose point (a row of `distances`) another site would win."""
    lead = distances - np.diag(distances)[:, None]
    for _ in weights:
        raised = (weights - lead).max(axis=1)
        if np.array_equal(raised, weights):
            break
        weights = raised
    return weights


def _cell(frame: shapely.Geometry, sites: Floats, weights: Floats, own: int) -> shapely.Geometry:
    """Return a site's cell: the frame, cut by the half-plane that it wins from each other site."""
    others = np.arange(len(sites)) != own
    toward = sites[others] - sites[own]
    apart = np.sqrt((toward**2).sum(axis=1))
    to_border = (apart**2 + weights[own] - weights[others]) / (2 * apart)
    direction = toward / apart[:, None]
    border = sites[own] + direction * to_border[:, None]
    back = -direction * frame.length
    along = back[:, ::-1] * [1, -1]
    corners = [border - along, border + along, border + along + back, border - along + back]
    return shapely.intersection_all([frame, *shapely.polygons(np.stack(corners, axis=1))])


def _grid_inside(region: shapely.Geometry, about: int) -> Floats:
    """Return about this many evenly spaced points inside the region."""
    spacing = np.sqrt(region.area / about)
    west, south, east, north = region.bounds
    x, y = np.meshgrid(
        np.arange(west + spacing / 2, east, spacing), np.arange(south + spacing / 2, north, spacing)
    )
    inside = shapely.contains_xy(region, x, y)
    return np.column_stack([x[inside], y[inside]])


def _squared_distances(rows: Floats, columns: Floats) -> Floats:
    return ((rows[:, None] - columns) ** 2).sum(axis=-1)


def draw_towns(towns: pd.DataFrame) -> gpd.GeoSeries:
    """Return a shape for each town, so that the towns fill their counties.

    `towns` has `town_id`, `county_fips`, `lat`, `lon` and `area_sq_miles`.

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
    """Return the Census Bureau's 1:500,000 counties, clipped to the shore, by FIPS code."""
    with as_file(files("_plotly_geo") / "package_data" / "cb_2016_us_county_500k.shp") as path:
        return gpd.read_file(path, columns=["GEOID"]).set_index("GEOID").geometry


def _divide(county: shapely.Geometry, points: Floats, areas: Floats) -> Geometries:
    """Divide a county among its towns' points, in proportion to their areas."""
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
