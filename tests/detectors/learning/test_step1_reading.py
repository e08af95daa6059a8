import numpy as np

from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.detectors.learning.step1_reading.channels import reference_matrix
from ied_viewer.detectors.learning.step1_reading.marks import fair_shares
from ied_viewer.recording.memory import from_array


def channels(*labels):
    return from_array(np.zeros((len(labels), 10)), 200, labels).channels


def test_each_side_goes_against_its_own_ear_or_else_the_average():
    names = [*TEN_TWENTY, "A1", "A2"]
    matrix = reference_matrix(channels(*names), "ears")
    ears = [matrix[names.index(name), -2:].tolist() for name in ("C3", "C4", "Cz")]
    assert ears == [[-1, 0], [0, -1], [-0.5, -0.5]]
    without = reference_matrix(channels(*TEN_TWENTY), "ears")
    np.testing.assert_allclose(without, np.eye(19) - 1 / 19, atol=1e-6)


def test_shares_are_even_and_use_what_the_small_leave():
    assert fair_shares([100, 2, 0, 100], 30) == [14, 2, 0, 14]
