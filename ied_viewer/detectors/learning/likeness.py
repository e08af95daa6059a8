"""Doubting labels: unmarked segments that resemble the marks, and marks that resemble artefacts."""

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.algorithms.segment_features import flatten, lengths, unit
from ied_viewer.detectors.learning.examples import Examples
from ied_viewer.detectors.learning.settings import Shape
from ied_viewer.detectors.learning.signal import sharpness, sharpness_at

_PATTERN_COSINE = 0.65
_WAVE_COSINE = 0.85
_SMALLEST_PATTERN = 0.3
_SMALLEST_WAVE = 0.5
_STRAY_SHARE = 0.15
_STRAY_EXCESS = 5


class Likeness:
    """Tells whether a segment is so like a marked discharge that it may well be one."""

    def __init__(self, discharges: Floats, shape: Shape) -> None:
        self._shape = shape
        self._patterns, self._waves = self._describe(discharges)

    def __call__(self, segments: Floats) -> Bools:
        """True at a marked focus, and for a marked waveform anywhere."""
        patterns, waves = self._describe(segments)
        same_focus = _alike(patterns, self._patterns, _PATTERN_COSINE, _SMALLEST_PATTERN)
        same_wave = _alike(waves, self._waves, _WAVE_COSINE, _SMALLEST_WAVE)
        return np.asarray((same_focus | same_wave).any(axis=1))

    def counts(self, segments: Floats) -> Floats:
        """For each marked discharge, how many of the segments have its field and shape."""
        patterns = self._describe(segments)[0]
        alike = _alike(patterns, self._patterns, _PATTERN_COSINE, _SMALLEST_PATTERN)
        return np.asarray(alike.sum(axis=0), float)

    def _describe(self, segments: Floats) -> tuple[Floats, Floats]:
        """The sharp part on all channels, and the whole waveform on the leading one."""
        shape = self._shape
        around = slice(shape.before - shape.samples(0.07), shape.before + shape.samples(0.13))
        field = np.abs(sharpness_at(segments, shape.before, shape.rate))
        # Channels that carry only background would hide the likeness.
        weights = field / (field.max(axis=1, keepdims=True) + 1e-12)
        patterns = sharpness(segments, shape.rate)[..., around] * weights[..., None]
        return flatten(patterns), segments[np.arange(len(segments)), field.argmax(axis=1)]


def strays(discharges: Examples, unmarked: Examples, shape: Shape) -> Bools:
    """Marks unlike the others, whose look-alikes are far more often left unmarked.

    One mark on a blink would otherwise teach that every blink is a discharge.
    """
    result = np.zeros(len(discharges), bool)
    for subject in np.intersect1d(discharges.subjects, unmarked.subjects):
        own = discharges.subjects == subject
        likeness = Likeness(discharges.segments[own], shape)
        marked = np.maximum(likeness.counts(discharges.segments[own]), 1)
        passed_over = likeness.counts(unmarked.segments[unmarked.subjects == subject])
        ratio = passed_over / marked
        rare = marked <= max(_STRAY_SHARE * own.sum(), 1)
        usual = np.median(ratio) + 1 / _STRAY_EXCESS
        result[own] = rare & (passed_over >= _STRAY_EXCESS) & (ratio > _STRAY_EXCESS * usual)
    return result


def _alike(rows: Floats, templates: Floats, cosine: float, smallest: float) -> Bools:
    """Rows × templates: close in direction, and not far smaller than the usual template."""
    needed = np.maximum(cosine * lengths(rows), smallest * np.median(lengths(templates)))
    alike: Bools = rows @ unit(templates).T > needed[:, None]
    return alike
