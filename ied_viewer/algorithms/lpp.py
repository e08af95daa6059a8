"""Locality preserving projections and intrinsic dimension, as used by Zacharaki et al. 2016."""

import numpy as np
from scipy import linalg, sparse

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.segment_features import unit

NEIGHBOURS = 12
_ROWS_AT_ONCE = 1000


def squared_distances(first: Floats, second: Floats) -> Floats:
    """Between the rows of two matrices: len(first) × len(second)."""
    distances: Floats = first @ (-2 * second.T)
    distances += np.sum(first**2, axis=1)[:, None]
    distances += np.sum(second**2, axis=1)
    return np.maximum(distances, 0, out=distances)


def intrinsic_dimension(points: Floats) -> int:
    """The maximum-likelihood estimate from each point's nearest neighbours (rows are points).

    In d dimensions, log(farthest distance / a nearer one) has mean 1 / d.
    """
    distinct = np.unique(points, axis=0)
    if len(distinct) < 3:
        return 1
    logs = np.log(np.maximum(_nearest(distinct)[1], 1e-12)) / 2
    inverse = max(float(np.mean(logs[:, -1:] - logs[:, :-1])), 1e-9)
    return min(max(round(1 / inverse), 1), int(points.shape[1]))


def affinity(points: Floats) -> sparse.csr_array:
    """W: a symmetric graph of nearest neighbours with heat-kernel weights."""
    neighbours, distances = _nearest(points)
    weights = np.exp(-distances / max(float(distances.mean()), 1e-12))
    rows = np.repeat(np.arange(len(points)), neighbours.shape[1])
    graph = sparse.csr_array((weights.ravel(), (rows, neighbours.ravel())), (len(points),) * 2)
    return graph.maximum(graph.T)


def lpp(points: Floats, dimensions: int) -> Floats:
    """Solve X L Xᵀ a = λ X D Xᵀ a for the smallest λ (equation 1), with L = D − W.

    `points` is n × d and centred. Returns d × `dimensions`, or fewer if the points span fewer.
    Each projection has unit variance under the weights D.
    """
    points = points.astype(float)
    graph = affinity(points)
    degrees = graph.sum(axis=1)
    spread = (points.T * degrees) @ points / degrees.sum()
    roughness = spread - points.T @ (graph @ points) / degrees.sum()
    # Filtered waveforms leave X D Xᵀ nearly singular, so solve within its range.
    variances, axes = linalg.eigh(spread)
    kept = variances >= 1e-6 * variances[-1]
    whitening = axes[:, kept] / np.sqrt(np.maximum(variances[kept], 1e-30))
    vectors = linalg.eigh(whitening.T @ roughness @ whitening)[1]
    projection: Floats = whitening @ vectors[:, :dimensions]
    return projection


def patterns(points: Floats, filters: Floats) -> Floats:
    """The unit waveform that each projection of the centred `points` stands for: d × dimensions.

    A filter is no waveform. It also weighs what the points hardly contain, such as the band next
    to the Nyquist frequency, and so it zigzags. Regressing the points on the projections does not.
    """
    return unit(np.linalg.lstsq(points @ filters, points)[0]).T


def _nearest(points: Floats) -> tuple[Ints, Floats]:
    """Each point's neighbours and their squared distances, nearest first."""
    count, found = min(NEIGHBOURS, len(points) - 1), []
    for first in range(0, len(points), _ROWS_AT_ONCE):
        distances = squared_distances(points[first : first + _ROWS_AT_ONCE], points)
        np.fill_diagonal(distances[:, first:], np.inf)
        columns = np.argpartition(distances, count - 1, axis=1)[:, :count].copy()
        found.append((columns, np.take_along_axis(distances, columns, axis=1)))
    neighbours, near = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(near, axis=1)
    return np.take_along_axis(neighbours, order, axis=1), np.take_along_axis(near, order, axis=1)
