"""Varied copies of the marked discharges, so that a handful is enough to learn from."""

from dataclasses import replace

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.learning.candidates import STRIDE, Stage
from ied_viewer.detectors.learning.examples import Examples
from ied_viewer.detectors.learning.settings import Shape

MOST_STRETCH = 1.25
_SIZES = (0.35, 1.3)


def resample(wide: Floats, centres: Floats, shape: Shape, pace: Floats | float = 1.0) -> Floats:
    """A segment from each wide one, around a fractional sample; a `pace` above 1 narrows it."""
    places = centres[:, None] + np.outer(pace, np.arange(-shape.before, shape.after))
    below = np.floor(places).astype(int)[:, None]
    share = (places[:, None] - below).astype(np.float32)
    first, second = (np.take_along_axis(wide, below + step, axis=2) for step in (0, 1))
    segments: Floats = first + share * (second - first)
    return segments


def varied_copies(
    wide: Examples,
    centres: Floats,
    background: Floats,
    stage: Stage,
    count: int,
    rng: np.random.Generator,
) -> Examples:
    """Up to `count` discharges made wider or narrower, larger or smaller, on other background."""
    shape = stage.shape
    rows = np.resize(rng.permutation(len(wide)), count)
    jitter = rng.uniform(-1, 1, count) * (0.7 if stage.on_peaks else STRIDE / 2)
    pace = MOST_STRETCH ** rng.uniform(-1, 1, count)
    segments = resample(wide.segments[rows], centres[rows] + jitter, shape, pace)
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
