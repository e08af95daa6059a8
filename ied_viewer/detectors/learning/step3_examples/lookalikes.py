"""Telling which unmarked segments resemble the marks."""

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.algorithms.segment_features import flatten, lengths, unit
from ied_viewer.detectors.learning.settings import Shape
from ied_viewer.detectors.learning.step1_reading.signal import sharpness, sharpness_at

_COSINE = 0.65
_SMALLEST_SHARE = 0.3


class Likeness:
    """Tells whether a segment is so like a marked discharge that it may well be one."""

    def __init__(self, discharges: Floats, shape: Shape) -> None:
        self._shape = shape
        patterns = self._patterns(discharges)
        self._templates = unit(patterns).T
        self._smallest = _SMALLEST_SHARE * np.median(lengths(patterns))

    def __call__(self, segments: Floats) -> Bools:
        """Segments × discharges: close in field and shape, and not far smaller."""
        patterns = self._patterns(segments)
        needed = np.maximum(_COSINE * lengths(patterns), self._smallest)
        alike: Bools = patterns @ self._templates > needed[:, None]
        return alike

    def _patterns(self, segments: Floats) -> Floats:
        shape = self._shape
        around = slice(shape.before - shape.samples(0.07), shape.before + shape.samples(0.13))
        field = np.abs(sharpness_at(segments, shape.before, shape.rate))
        # Channels that carry only background would hide the likeness.
        weights = field / (field.max(axis=1, keepdims=True) + 1e-12)
        return flatten(sharpness(segments, shape.rate)[..., around] * weights[..., None])
