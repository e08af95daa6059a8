"""Cutting marked segments on their peaks, and varied copies so that a handful is enough."""

from dataclasses import replace

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.detectors.learning.settings import Shape
from ied_viewer.detectors.learning.step2_candidates.foci import focus_sizes
from ied_viewer.detectors.learning.step2_candidates.stages import (
    REACH_SECONDS,
    STRIDE,
    Stage,
    peak_fields,
)
from ied_viewer.detectors.learning.step3_examples.segments import Examples

_MOST_STRETCH = 1.25
_SIZES = (0.5, 1.4)


def widened(shape: Shape) -> Shape:
    """A wide segment has the mark in its middle, and room to move to the peak and to stretch."""
    half = round(shape.after * _MOST_STRETCH) + shape.samples(REACH_SECONDS) + STRIDE
    return Shape(shape.rate, half, half)


def centred(wide: Examples, stage: Stage, shifts: Ints | int = 0) -> Examples:
    """Ordinary segments, centred as the stage's candidates are and then moved by `shifts`."""
    offsets = _offsets(wide, stage) + shifts
    segments = _resample(wide.segments, offsets, stage.shape)
    return replace(wide, segments=segments, times=wide.times + offsets / stage.shape.rate)


def _offsets(wide: Examples, stage: Stage) -> Floats:
    if not stage.on_peaks:
        return np.zeros(len(wide))
    return stage.offsets_to_peak(wide.segments, wide.segments.shape[2] // 2).astype(float)


def _resample(wide: Floats, offsets: Floats, shape: Shape, pace: Floats | float = 1.0) -> Floats:
    """A segment from each wide one, `offsets` from its middle; a `pace` above 1 narrows it."""
    centres = wide.shape[2] // 2 + offsets
    places = centres[:, None] + np.outer(pace, np.arange(-shape.before, shape.after))
    below = np.floor(places).astype(int)[:, None]
    share = (places[:, None] - below).astype(np.float32)
    first, second = (np.take_along_axis(wide, below + step, axis=2) for step in (0, 1))
    segments: Floats = first + share * (second - first)
    return segments


def varied_copies(
    wide: Examples,
    background: Floats,
    stage: Stage,
    count: int,
    rng: np.random.Generator,
) -> Examples:
    """Up to `count` discharges made wider or narrower, larger or smaller, on other background."""
    shape = stage.shape
    # A focus with few marks gets more copies of each.
    due = np.cumsum(focus_sizes(peak_fields(wide.segments, shape)) ** -0.5)
    rows = np.searchsorted(due, (np.arange(count) + 0.5) / count * due[-1])
    jitter = rng.uniform(-1, 1, count) * (0.7 if stage.on_peaks else STRIDE / 2)
    pace = _MOST_STRETCH ** rng.uniform(-1, 1, count)
    segments = _resample(wide.segments[rows], _offsets(wide, stage)[rows] + jitter, shape, pace)
    # Discharges that are buried already would vanish if they were shrunk.
    smallest = _SIZES[0] if stage.on_peaks else 0.85
    sizes = np.exp(rng.uniform(np.log(smallest), np.log(_SIZES[1]), count))
    # A shrunken copy has lost background too, which the added one makes up.
    added = np.sqrt(np.maximum(1 - sizes**2, 0.3))
    segments *= sizes[:, None, None]
    segments += added[:, None, None] * background[rng.integers(len(background), size=count)]
    copies = replace(wide[rows], segments=segments)
    if "threshold" not in stage.arrays:
        return copies
    return copies[stage.strength(segments)[:, shape.before] > 1.2 * stage.arrays["threshold"]]
