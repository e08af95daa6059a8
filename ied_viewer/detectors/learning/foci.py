"""Grouping marked discharges by their field."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.segment_features import unit

_SAME_FOCUS = 0.7
_SMALLEST_SHARE = 0.02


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
