import numpy as np
import pytest

from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.lpp_svm.neighbours import confirmed, neighbouring
from ied_viewer.detectors.lpp_svm.traces import PUBLISHED_LIMITS, FocusTraces
from ied_viewer.recording.memory import from_array


def channels(*labels):
    return from_array(np.zeros((len(labels), 10)), 200, labels).channels


def test_the_published_half_wave_limits_hold():
    time = np.arange(1200) / 100
    spikes = {2: (100, 0.02), 4: (30, 0.02), 6: (700, 0.02), 8: (-100, 0.02), 10: (200, 0.25)}
    trace = -sum(
        size * np.maximum(1 - np.abs(time - at) / (2 * width), 0)
        for at, (size, width) in spikes.items()
    )
    trace += 3 * np.cos(2 * np.pi * 10 * time + np.pi) * (np.abs(time - 10) > 0.6)
    arrays = {"weights": np.ones((1, 1)), "limits": PUBLISHED_LIMITS}
    assert FocusTraces(settings.Shape(100, 10, 21), arrays).find(trace[None])[0].tolist() == [200]


def test_neighbours_are_close_on_the_scalp_or_next_on_a_shaft():
    assert neighbouring(channels("F7", "T3", "T4", "O1"))[1].tolist() == [True, False, False, False]
    contacts = neighbouring(channels("LH1", "LH3", "LH2", "RH1", "RH2"))
    assert contacts[0].tolist() == [False, False, True, False, False]


@pytest.mark.parametrize(("row", "lag", "expected"), [(1, 2, 1), (1, 4, 0), (2, 0, 0)])
def test_a_neighbour_must_confirm_within_20_ms(row, lag, expected):
    traces = np.zeros((1, 3, 31))
    traces[0, 0, 10], traces[0, row, 10 + lag] = -9, -5
    chain = np.abs(np.subtract.outer(range(3), range(3))) == 1
    assert confirmed(traces, 10, chain, lambda waves: 1.0 * (waves[:, 10] < -4)) == [expected]
