"""Finding the groups among unit feature vectors."""

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.analysis.clusters.descriptions import unit

UNGROUPED = -1
_MOST_SEEDS = 40
_MOST_FITTED = 5000
_MOST_GROUPS = 24
_SAME_GROUP = 0.87
_LEAST_LIKENESS = 0.6
_FEWEST_MEMBERS = 3


def find_groups(features: Floats) -> Ints:
    """A label for each row: k-means with too many centres, then like centres joined.

    Rows unlike every group, and those of the smallest groups, are `UNGROUPED`.
    """
    fitted = features[:: -(-len(features) // _MOST_FITTED)]
    labels = _k_means(fitted, _MOST_SEEDS)
    sums = _join_alike(np.array([fitted[labels == k].sum(axis=0) for k in np.unique(labels)]))
    sums = sums[np.argsort(-np.linalg.norm(sums, axis=1))[:_MOST_GROUPS]]
    likeness = features @ unit(sums).T
    labels = np.where(likeness.max(axis=1) >= _LEAST_LIKENESS, likeness.argmax(axis=1), UNGROUPED)
    _, position, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    # Among a handful of marks, even one is worth a name.
    fewest = min(_FEWEST_MEMBERS, 1 + len(features) // 10)
    return np.where(sizes[position] >= fewest, labels, UNGROUPED)


def halve(features: Floats) -> Bools:
    """Which rows go to the second of two groups. Both have members, even if all rows are equal."""
    second: Bools = _k_means(features, 2) == 1
    return second if 0 < second.sum() < len(second) else np.arange(len(second)) % 2 == 1


def _k_means(features: Floats, centres: int) -> Ints:
    from sklearn.cluster import KMeans

    distinct, position = np.unique(features.round(3), axis=0, return_inverse=True)
    if len(distinct) <= centres:
        return position.ravel()
    return np.asarray(KMeans(centres, n_init=2, random_state=0).fit_predict(features))


def _join_alike(sums: Floats) -> Floats:
    while len(sums) > 1:
        cosines = np.triu(unit(sums) @ unit(sums).T, 1)
        if cosines.max() < _SAME_GROUP:
            break
        first, second = divmod(int(cosines.argmax()), len(sums))
        sums[first] += sums[second]
        sums = np.delete(sums, second, axis=0)
    return sums
