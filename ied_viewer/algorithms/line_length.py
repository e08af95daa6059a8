"""The line-length transform, and the level of its background."""

import numpy as np
from scipy import ndimage

from ied_viewer.algorithms.arrays import Floats


def line_length(data: Floats, hop: int) -> Floats:
    """L[k] = Σ |x[n + 1] − x[n]| over the 2 × `hop` steps centred on sample k × `hop`.

    Channels × samples gives channels × (samples // `hop`). The first frame is half empty.
    """
    steps = np.abs(np.diff(data, append=data[:, -1:]))
    halves = _sum_groups(steps, hop)
    halves[:, 1:] += halves[:, :-1].copy()
    return halves


def background_level(frames: Floats, group: int, reach: int) -> Floats:
    """The higher of the medians before and after each frame, in the shape of `frames`.

    Each median is over `reach` (odd) means of `group` frames. Taking the higher side keeps the
    start of a burst, or the end of a flat stretch, from standing out. The `reach` × `group`
    frames at each end are not valid.
    """
    means = _sum_groups(frames, group) / group
    # SciPy's running median is far quicker in one dimension; rows only meet in the invalid ends.
    medians = ndimage.median_filter(means.ravel(), reach)
    level = np.maximum(np.roll(medians, reach // 2), np.roll(medians, -(reach // 2)))
    nearest = np.minimum(np.arange(frames.shape[1]) // group, means.shape[1] - 1)
    result: Floats = level.reshape(means.shape).take(nearest, axis=1)
    return result


def _sum_groups(values: Floats, size: int) -> Floats:
    end = values.shape[1] // size * size
    total = values[:, 0:end:size].copy()
    for offset in range(1, size):
        total += values[:, offset:end:size]
    return total
