"""The k nearest neighbours, with k chosen by leaving each example out."""

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Bools, Floats, Ints
from ied_viewer.algorithms.lpp import squared_distances
from ied_viewer.progress import Progress

_COUNTS = np.array([3, 5, 7, 9, 11, 15])
_MOST_TRIED = 500


def fit_knn(features: Floats, labels: Bools, progress: Progress) -> Arrays:
    mean, spread = features.mean(axis=0), features.std(axis=0) + 1e-9
    points = ((features - mean) / spread).astype(np.float32)
    tried = np.arange(0, len(points), 1 + len(points) // _MOST_TRIED)
    counts = np.minimum(_COUNTS, len(points) - 1)
    # The nearest of all is the example itself.
    votes = labels[_nearest(points[tried], points)[:, 1:]].cumsum(axis=1)[:, counts - 1] / counts
    right = np.sum((votes >= 0.5) == labels[tried, None], axis=0)
    return {
        "mean": mean,
        "spread": spread,
        "points": points,
        "labels": labels.astype(np.int8),
        "count": np.array(counts[right.argmax()]),
    }


def knn_vote(arrays: Arrays, features: Floats) -> Floats:
    """The share of discharges among the nearest examples."""
    order = _nearest((features - arrays["mean"]) / arrays["spread"], arrays["points"])
    return np.asarray(arrays["labels"][order[:, : int(arrays["count"])]].mean(axis=1))


def _nearest(queries: Floats, points: Floats) -> Ints:
    return np.argsort(squared_distances(queries, points), axis=1)[:, : _COUNTS[-1] + 1]
