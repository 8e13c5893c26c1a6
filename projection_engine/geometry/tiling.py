"""Make shapes fit together exactly, so that they can be merged and simplified without seams."""

import numpy as np
import shapely
from numpy.typing import NDArray

Geometries = NDArray[np.object_]

DECIMALS = 4
"""Decimal places of a degree: about ten meters."""

_GRID = 10.0**-DECIMALS
SLIVER_WIDTH = 3 * _GRID


def tiled(shapes: Geometries, widest_gap: float = SLIVER_WIDTH) -> Geometries:
    """Round shapes in degrees so that neighbors share every vertex of their border.

    An overlap goes to the first shape, and a narrow gap to a neighbor. Lakes stay open.
    """
    shapes = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    lines = shapely.union_all(shapely.boundary(shapes), grid_size=_GRID)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    # Left on the grid, the faces would have every later operation rounded too.
    faces = shapely.set_precision(faces, 0)

    unowned = len(shapes)
    owner = np.full(len(faces), unowned)
    shape, face = shapely.STRtree(shapely.point_on_surface(faces)).query(shapes, "intersects")
    np.minimum.at(owner, face, shape)

    thin = 2 * shapely.area(faces) / shapely.length(faces) < widest_gap
    tree = shapely.STRtree(faces)
    for gap in np.flatnonzero(thin & (owner == unowned)):
        beside = np.sort(tree.query(faces[gap], "touches"))
        beside = beside[owner[beside] != unowned]
        if len(beside):
            shared = shapely.length(shapely.intersection(faces[gap], faces[beside]))
            owner[gap] = owner[beside[shared.argmax()]]
    return np.array([shapely.union_all(faces[owner == own]) for own in range(len(shapes))])
