"""Choosing features that do not repeat one another. Features are examples × features."""

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints

_SHORTLIST = 1000
_F_TO_ENTER = 4.0
_TINY = 1e-12


def mrmr(features: Floats, labels: Bools, count: int) -> Ints:
    """Minimum redundancy, maximum relevance, on features cut into thirds (thesis, 7.2.3).

    Each next one has the most mutual information with the labels, less its mean mutual
    information with those before it. Only the thousand most relevant compete.
    """
    low, high = np.quantile(features, [1 / 3, 2 / 3], axis=0)
    levels = np.array(
        [features <= low, (features > low) & (features <= high), features > high], np.float32
    )
    relevance = _mutual_information(np.array([labels, ~labels], np.float32), levels)
    shortlist = np.argsort(-relevance)[: max(_SHORTLIST, count)]
    levels, relevance = np.ascontiguousarray(levels[..., shortlist]), relevance[shortlist]
    redundancy = np.zeros(len(shortlist))
    chosen: list[int] = []
    while len(chosen) < min(count, len(shortlist)):
        merit = relevance - redundancy / max(len(chosen), 1)
        merit[chosen] = -np.inf
        chosen.append(int(merit.argmax()))
        redundancy += _mutual_information(levels[..., chosen[-1]].copy(), levels)
    return shortlist[chosen]


def _mutual_information(one: Floats, many: Floats) -> Floats:
    """Of indicators: levels × examples, and levels × examples × features."""
    joint = one @ many / one.shape[1]
    independent = joint.sum(axis=0, keepdims=True) * joint.sum(axis=1, keepdims=True)
    return np.asarray(np.sum(joint * np.log((joint + _TINY) / (independent + _TINY)), axis=(0, 1)))


def stepwise(features: Floats, labels: Bools, count: int) -> Ints:
    """Add the feature that most improves a linear discriminant, while its F is at least 4."""
    left, target = features - features.mean(axis=0, dtype=float), labels - labels.mean()
    floor = 1e-6 * np.sum(left**2, axis=0) + _TINY
    chosen: list[int] = []
    while len(chosen) < min(count, features.shape[1]):
        gains = (target @ left) ** 2 / (np.sum(left**2, axis=0) + floor)
        best, freedom = int(gains.argmax()), len(labels) - len(chosen) - 2
        if chosen and gains[best] * freedom <= _F_TO_ENTER * (target @ target - gains[best]):
            break
        chosen.append(best)
        direction = left[:, best] / (np.linalg.norm(left[:, best]) + _TINY)
        target = target - direction * (direction @ target)
        left -= np.outer(direction, direction @ left)
    return np.array(chosen)
