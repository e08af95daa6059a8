import numpy as np
import pytest

from ied_viewer.analysis.propagation import propagation
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.memory import from_array
from ied_viewer.review import Mark
from ied_viewer.simulate import simulate


@pytest.mark.parametrize("jitter", [0, 0.02])
@pytest.mark.parametrize("lags", [(0, 0.02, 0.04), (0.04, 0, 0.02)])
def test_planted_delays_come_back_in_order(lags, jitter):
    simulation = simulate("intracranial", 1, 7, foci=1, per_minute=20, contacts=16, lags=lags)
    recording = from_array(simulation.data(), simulation.rate, simulation.labels)
    rng = np.random.default_rng(0)
    marks = [Mark(d.onset + rng.uniform(-jitter, jitter)) for d in simulation.discharges]
    found = propagation(recording, marks)
    assert found.order == tuple(simulation.discharges[0].channels[i] for i in np.argsort(lags))
    assert found.delays == pytest.approx((0, 0.02, 0.04), abs=0.004)
    assert found.weights.shape == (16, 10)
    assert np.diff(found.lags) == pytest.approx(0.02)


def test_a_flat_signal_has_no_order_and_no_marks_are_refused():
    recording = from_array(np.zeros((2, 2560)), 256, ["LA1", "LA2"])
    assert propagation(recording, [Mark(5)]).order == ()
    with pytest.raises(IedViewerError, match="no marks"):
        propagation(recording, [])
