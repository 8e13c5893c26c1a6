"""Replace some towns' shapes in a map, and trim or extend their neighbors to fit."""

import numpy as np
import shapely
from numpy.typing import NDArray

from projection_engine.geometry.tiling import Geometries

_MAX_GROWTH = 0.3  # how far a town may grow into vacated land, in median town widths
_POINTS_PER_REACH = 8
_EPSILON = 1e-6


def patched(old: Geometries, new: Geometries, given: NDArray[np.bool_]) -> Geometries:
    """Return the `new` shapes where `given` is true, and the `old` ones fitted around them."""
    shapes, taken = np.where(given, new, old), shapely.union_all(new[given])
    others = np.flatnonzero(~given)
    shapes[others] = [_without(shape, taken) for shape in old[others]]
    # A town that the new shapes cover entirely still gets the gaps near its old shape.
    claims = np.where(shapely.is_empty(shapes[others]), old[others], shapes[others])
    reach = _MAX_GROWTH * float(np.sqrt(np.median(shapely.area(old))))
    near = shapely.union_all(shapely.buffer(claims, reach))

    land, covered = shapely.union_all(old), shapely.union_all(shapes)
    vacated = land.difference(covered).intersection(near)
    holes = _parts(_filled(covered.union(vacated)).difference(covered))
    lakes = _filled(land).difference(land)
    gaps = shapely.difference(holes[shapely.intersects(holes, near)], lakes)

    tree, enclosed = shapely.STRtree(claims), _filled(covered)
    for gap in _parts(shapely.union_all(gaps)):
        beside = np.sort(tree.query(gap, "dwithin", _EPSILON))
        if not len(beside) and enclosed.contains(gap.point_on_surface()):
            beside = tree.query_nearest(gap, all_matches=False)
        for town, share in zip(
            others[beside], _divide_gap(gap, claims[beside], reach), strict=True
        ):
            shapes[town] = shapes[town].union(share)
    return shapes


def _without(shape: shapely.Geometry, taken: shapely.Geometry) -> shapely.Geometry:
    """Subtract `taken` from a shape, and keep only the largest piece of each of its parts."""
    left = (_parts(part.difference(taken)) for part in _parts(shape))
    return shapely.union_all([own[shapely.area(own).argmax()] for own in left if len(own)])


def _divide_gap(gap: shapely.Geometry, claims: Geometries, reach: float) -> list[shapely.Geometry]:
    """Divide a gap among the shapes in `claims`, giving each point to the nearest."""
    if len(claims) < 2:
        return [gap] * len(claims)
    edges = shapely.segmentize(shapely.buffer(claims, -_EPSILON), reach / _POINTS_PER_REACH)
    points, owners = shapely.get_coordinates(edges, return_index=True)
    points, first = np.unique(points.round(7), axis=0, return_index=True)
    cells = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(points), extend_to=gap, ordered=True)
    )
    cells = shapely.make_valid(cells, method="structure", keep_collapsed=False)
    shapely.prepare(gap)
    owners = np.where(shapely.intersects(gap, cells), owners[first], -1)
    shares = (shapely.union_all(cells[owners == at]).intersection(gap) for at in range(len(claims)))
    return [shapely.union_all(_parts(share)) for share in shares]


def _filled(shape: shapely.Geometry) -> shapely.Geometry:
    """Return a shape with its holes filled."""
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(_parts(shape))))


def _parts(shape: shapely.Geometry) -> Geometries:
    """Return a shape's polygons, leaving out any lines and points."""
    parts = shapely.get_parts(shape)
    return parts[shapely.area(parts) > 0]
