"""Triangle meshes: their normals, and a depth-buffered picture of them without a GPU."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.compiling import kernel


def outward_normals(vertices: Floats, faces: Ints) -> Floats:
    """A unit vector for each vertex, whichever way the faces are wound."""
    a, b, c = (vertices - vertices.mean(axis=0))[faces.T]
    areas = np.cross(b - a, c - a)
    areas *= 1 if (areas * a).sum() >= 0 else -1
    sums = np.column_stack(
        [np.bincount(faces.ravel(), np.repeat(axis, 3), len(vertices)) for axis in areas.T]
    )
    lengths = np.maximum(np.linalg.norm(sums, axis=1, keepdims=True), 1e-12)
    return np.asarray(sums / lengths, np.float32)


@kernel
def rasterise(image: Floats, nearest: Floats, points: Floats, faces: Ints, colours: Floats) -> None:
    """Paint the vertices' `colours` into `image` (rows × columns × 3).

    `points` are column, row and height towards the eye. `nearest` holds each pixel's height.
    """
    rows, columns = nearest.shape
    for face in range(len(faces)):
        a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
        ax, bx, cx = points[a, 0], points[b, 0], points[c, 0]
        ay, by, cy = points[a, 1], points[b, 1], points[c, 1]
        area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay)
        if area == 0:
            continue
        left, right = max(int(min(ax, bx, cx)), 0), min(int(max(ax, bx, cx)) + 1, columns)
        for y in range(max(int(min(ay, by, cy)), 0), min(int(max(ay, by, cy)) + 1, rows)):
            for x in range(left, right):
                u = ((bx - x) * (cy - y) - (cx - x) * (by - y)) / area
                v = ((cx - x) * (ay - y) - (ax - x) * (cy - y)) / area
                w = 1 - u - v
                height = u * points[a, 2] + v * points[b, 2] + w * points[c, 2]
                if min(u, v, w) >= -1e-4 and height > nearest[y, x]:
                    nearest[y, x] = height
                    for k in range(3):
                        image[y, x, k] = u * colours[a, k] + v * colours[b, k] + w * colours[c, k]
