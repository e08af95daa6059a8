"""How high a sharp wave is, whatever the reference and the slow waves under it."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints


def sharp_part(signals: Floats, rows: Ints, samples: Ints, feet: tuple[int, ...]) -> Floats:
    """Heights above the line between the feet of a sharp wave, which a slow wave does not move.

    `feet` are their distances from the peak in samples, over which the line is averaged.
    """
    base = [signals[rows, samples + side * foot] for foot in feet for side in (-1, 1)]
    heights: Floats = signals[rows, samples] - np.mean(base, axis=0)
    return heights


def without_reference(signals: Floats) -> Floats:
    """Against the mean of the middle half of the first axis, which a pop does not move."""
    quarter = len(signals) // 4
    ordered = np.sort(np.ascontiguousarray(np.moveaxis(signals, 0, -1)))
    rereferenced: Floats = signals - ordered[..., quarter : len(signals) - quarter].mean(axis=-1)
    return rereferenced
