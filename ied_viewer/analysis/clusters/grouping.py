"""Finding the groups among unit feature vectors."""

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.analysis.signals import unit

UNGROUPED = -1
_MOST_SEEDS = 40
_MOST_FITTED = 5000
_MOST_GROUPS = 16
_SAME_GROUP = 0.9
_LEAST_LIKENESS = 0.72
_FEWEST_MEMBERS = 5


def find_groups(features: Floats) -> Ints:
    """A label for each row, or `UNGROUPED` for those unlike every group."""
    # Among a handful of marks, even one is worth a name.
    fewest = min(_FEWEST_MEMBERS, 1 + len(features) // 15)
    labels = _group_once(features, fewest)
    # A rare focus can be missed among the common ones, and shows among what is left.
    if len(left := np.flatnonzero(labels == UNGROUPED)):
        again = _group_once(features[left], max(fewest, len(left) // 25))
        labels[left] = np.where(again == UNGROUPED, UNGROUPED, again + _MOST_GROUPS)
    return labels


def _group_once(features: Floats, fewest: int) -> Ints:
    """k-means with too many centres; then like centres are joined and small ones dropped."""
    fitted = features[:: -(-len(features) // _MOST_FITTED)]
    labels = _k_means(fitted, _MOST_SEEDS)
    sums = _join_alike(np.array([fitted[labels == k].sum(axis=0) for k in np.unique(labels)]))
    # A sum's length counts the members, less for those that agree less.
    support = np.linalg.norm(sums, axis=1)
    best = np.argsort(-support)[:_MOST_GROUPS]
    best = best[support[best] >= 0.9 * fewest]
    if not len(best):
        return np.full(len(features), UNGROUPED)
    likeness = features @ unit(sums[best]).T
    return np.where(likeness.max(axis=1) >= _LEAST_LIKENESS, likeness.argmax(axis=1), UNGROUPED)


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
