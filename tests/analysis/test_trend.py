from dataclasses import replace

import numpy as np
import pytest

from ied_viewer.analysis.trend import trend
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.recording import Span
from ied_viewer.review import Mark


def recording(*spans):
    return replace(from_array(np.zeros((1, 10)), 256, ["T3"]), spans=spans)


def test_rates_count_only_recorded_time():
    foci = {"left": [Mark(t) for t in (5, 50, 70, 200)], "right": []}
    found = trend(recording(Span(0, 90, 0), Span(180, 240, 90)), foci, 60)
    assert found.names == ("left", "right")
    np.testing.assert_array_equal(found.rates, [[2, 2, np.nan, 1], [0, 0, np.nan, 0]])
    assert found.overall.tolist() == [1.6, 0]


@pytest.mark.parametrize(("seconds", "step"), [(3, 3), (601, 10), (86_400, 900), (604_800, 7200)])
def test_bins_are_round_and_cover_the_recording(seconds, step):
    found = trend(recording(Span(0, seconds, 0)), {})
    assert (found.edges[1], found.edges[-1]) == (step, seconds)
    assert found.rates.shape == (0, len(found.edges) - 1)


def test_bins_must_have_a_length():
    with pytest.raises(IedViewerError):
        trend(recording(Span(0, 10, 0)), {}, 0)
