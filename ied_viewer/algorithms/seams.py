"""Whether one stretch of signal is the direct continuation of another."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ied_viewer.algorithms.arrays import Floats

SEAM_SAMPLES = 128
_ORDER = 12
_FEWEST_CHANNELS = 6
_MOST_SURPRISE = 2.0
_MOST_OF_OTHERS = 1 / 3


def runs_on(before: Floats, after: Floats) -> bool:
    """Both are channels × `SEAM_SAMPLES`. False also where the signal cannot tell, as noise cannot.

    Linear prediction from `before` must hit the first sample of `after` about as well as it hits
    any next sample, and far better than it hits the later ones.
    """
    ends = np.array([before, after], float)
    ends = ends[:, (np.ptp(ends, axis=2) > 0).all(axis=0)]
    if ends.shape[1] < _FEWEST_CHANNELS:
        return False
    ends -= ends.mean(axis=1, keepdims=True)  # a reference would make all channels one witness
    ends -= ends.mean(axis=(0, 2), keepdims=True)
    ends /= np.diff(ends).std(axis=(0, 2), keepdims=True) + 1e-9
    windows = sliding_window_view(ends, _ORDER + 1, axis=2)
    rows = windows.reshape(-1, _ORDER + 1)
    weights = np.append(-np.linalg.lstsq(rows[:, :-1], rows[:, -1])[0], 1)
    usual = (windows @ weights).std(axis=(0, 2)) + 1e-9
    predicted = windows[0, :, -1, 1:] @ -weights[:-1]
    surprise = np.sqrt(np.square((ends[1].T - predicted) / usual).mean(axis=1))
    return bool(surprise[0] < min(_MOST_SURPRISE, _MOST_OF_OTHERS * np.median(surprise[1:])))
