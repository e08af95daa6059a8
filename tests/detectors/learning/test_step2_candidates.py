import numpy as np

from ied_viewer.detectors.learning.step2_candidates.foci import focus_fields


def test_foci_are_found_busiest_first():
    planted = np.eye(8)[[5] * 6 + [1] * 14]
    found = focus_fields(planted + np.random.default_rng(2).normal(0, 0.1, planted.shape))
    assert found.argmax(axis=1).tolist() == [1, 5]
