import numpy as np

from ied_viewer.algorithms.half_waves import half_waves


def test_half_waves_end_at_the_nearest_maxima_or_the_edge():
    trace = np.array([0, 30, 10, 20, 0, -50, -20, 0, 40, 10, -5, 0.0])
    waves = half_waves(trace, np.array([5, 10]))
    assert [part.tolist() for part in waves] == [[70, 45], [90, 5], [2, 2], [3, 1]]
