"""Grouping marked discharges by their field, and filters that pass each field."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.segment_features import flatten, unit

_SAME_FOCUS = 0.7
_SMALLEST_SHARE = 0.02
_SHRINKAGE = 0.2


def focus_sizes(fields: Floats) -> Ints:
    """For each row of discharges × channels, how many share its field, itself included."""
    directions = unit(fields)
    return np.asarray(np.maximum((directions @ directions.T > _SAME_FOCUS).sum(axis=1), 1))


def focus_fields(fields: Floats, most: int = 10) -> Floats:
    """From discharges × channels, the unit field of each focus, the busiest first."""
    directions = unit(fields)
    alike = directions @ directions.T > _SAME_FOCUS
    free = np.ones(len(fields), bool)
    groups: list[Ints | slice] = []
    while free.any() and len(groups) < most:
        seed = np.argmax(alike[:, free].sum(axis=1) * free)
        centre = unit(directions[alike[seed] & free].sum(axis=0))
        members = np.flatnonzero(free & (directions @ centre > _SAME_FOCUS))
        if len(members) <= _SMALLEST_SHARE * len(fields):
            break
        groups.append(members)
        free[members] = False
    return unit(np.array([directions[rows].mean(axis=0) for rows in groups or [slice(None)]]))


def spatial_filters(fields: Floats, background: Floats) -> Floats:
    """Channels × R weights that pass each field and suppress the background, to unit variance."""
    samples = unit(flatten(background)).reshape(background.shape).transpose(1, 0, 2)
    covariance = flatten(samples) @ flatten(samples).T
    ridge = _SHRINKAGE * np.trace(covariance) / len(covariance) + 1e-9
    filters = np.linalg.solve(covariance + ridge * np.eye(len(covariance)), fields)
    spread = np.median((filters.T @ background).std(axis=2), axis=0)
    return np.asarray(filters / (spread + 1e-9), np.float32)
