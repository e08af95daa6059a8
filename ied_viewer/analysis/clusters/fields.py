"""Comparing fields: unit vectors over the channels, whose sign says only which phase was marked."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.clusters.descriptions import Descriptions
from ied_viewer.analysis.clusters.grouping import UNGROUPED
from ied_viewer.analysis.head import LATERAL, Head
from ied_viewer.analysis.signals import unit

SAME_FIELD, SAME_SOURCE, NEAR_SOURCE = 0.9, 0.7, 0.45
_FIELD_SHARE = 0.6
_MOST_COMPARED = 400


def common_field(fields: Floats) -> Floats:
    """The mean direction, whichever way each of them points."""
    some = fields[:: -(-len(fields) // _MOST_COMPARED)]
    field: Floats = some[np.abs(some @ some.T).sum(axis=1).argmax()]
    for _ in range(2):
        field = unit(np.sign(fields @ field) @ fields)
    return field if field.max() >= -field.min() else -field


def likeness(first: Floats, second: Floats) -> Floats:
    """From 0 to 1, for each pair of fields."""
    result: Floats = np.abs(_sharpened(first) @ _sharpened(second).T)
    return result


def features_of(described: Descriptions, members: Ints) -> Floats:
    """Unit vectors of field and shape."""
    parts = _sharpened(described.fields[members]), described.shapes[members]
    return np.hstack([parts[0] * _FIELD_SHARE**0.5, parts[1] * (1 - _FIELD_SHARE) ** 0.5])


def nearest(head: Head, fields: Floats, centres: list[Floats], least: float) -> Ints:
    """For each field, which of `centres` has the likest that is not on the other side.

    `UNGROUPED` where none reaches `least`.
    """
    owners = np.repeat(np.arange(len(centres)), [len(own) for own in centres])
    if not len(owners):
        return np.full(len(fields), UNGROUPED)
    alike = likeness(fields, stacked := np.concatenate(centres))
    own, theirs = head.lean(fields)[:, None], head.lean(stacked)
    alike[(own * theirs < 0) & (np.minimum(np.abs(own), np.abs(theirs)) >= LATERAL)] = 0
    is_across = head.hemisphere(fields)[:, None] * theirs <= -LATERAL
    alike[is_across & (alike < SAME_FIELD)] = 0
    return np.where(alike.max(axis=1) >= least, owners[alike.argmax(axis=1)], UNGROUPED)


def _sharpened(fields: Floats) -> Floats:
    """The power quiets the many channels that hold only background."""
    return unit(fields * np.sqrt(np.abs(fields)))
