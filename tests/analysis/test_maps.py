import numpy as np
import pytest

from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.analysis.maps import Shaft, scalp_map, shaft_map
from ied_viewer.recording.memory import from_array


def channels(*labels):
    return from_array(np.zeros((len(labels), 10)), 256, labels).channels


def test_the_map_passes_through_the_electrodes_with_the_nose_up():
    values = np.random.default_rng(0).normal(size=20)
    head = scalp_map(channels(*TEN_TWENTY, "ECG"), values, 200)
    assert head.names == TEN_TWENTY
    x, y = head.positions.T
    at_sites = head.grid[((1 - y) * 100).astype(int), ((x + 1) * 100).astype(int)]
    np.testing.assert_allclose(at_sites, values[:19], atol=0.1)
    assert x[0] < 0 < y[0] and np.isnan(head.grid[0, 0])
    assert np.nanmax(head.grid) <= head.values.max()


def test_a_bipolar_channel_stands_between_its_electrodes():
    head = scalp_map(channels("C3-C4", "Fp1-F7", "T5-O1", "T4-T6", "C3-C4"), np.arange(5))
    assert head.positions[0] == pytest.approx((0, 0), abs=1e-6)
    assert np.isfinite(head.grid[48, 48])


def test_too_few_electrodes_give_no_map():
    assert scalp_map(channels("T3", "T4", "LA1", "LA2"), np.ones(4)) is None


def test_contacts_are_in_numeric_order_on_their_shafts():
    assert shaft_map(channels("LA10", "SEEG RB1-RB2", "LA2", "ECG", "LA1"), np.arange(5)) == (
        Shaft("LA", (1, 2, 10), ("LA1", "LA2", "LA10"), (4, 2, 0)),
        Shaft("RB", (1,), ("RB1-RB2",), (1,)),
    )
