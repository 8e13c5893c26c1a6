"""Share a region among points, so that each gets a cell of a given size around it.

A place belongs to the site with the least `distance² − weight` (Aurenhammer, 1987).
Coordinates are planar, in any one unit.
"""

import numpy as np
import shapely

from projection_engine.arrays import Floats
from projection_engine.geometry.tiling import Geometries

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
    """Convex cells that cover the region and share it about in proportion to `areas`.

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
    """The frame, cut down by the half-plane that the site wins from each of the others."""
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
    spacing = np.sqrt(region.area / about)
    west, south, east, north = region.bounds
    x, y = np.meshgrid(
        np.arange(west + spacing / 2, east, spacing), np.arange(south + spacing / 2, north, spacing)
    )
    inside = shapely.contains_xy(region, x, y)
    return np.column_stack([x[inside], y[inside]])


def _squared_distances(rows: Floats, columns: Floats) -> Floats:
    return ((rows[:, None] - columns) ** 2).sum(axis=-1)
