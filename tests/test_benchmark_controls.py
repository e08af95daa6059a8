"""A control overrides its detector's methods, so a renamed one would silently undo it."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from tests.concurrent_patients import patient, small, unseen_auc

CONTROLS = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "controls.py"))["CONTROLS"]


@pytest.mark.parametrize("name", CONTROLS)
def test_a_control_learns_without_the_papers_decomposition_and_features(name):
    shipped = small(name, classifier="lda", augment=False)
    control = CONTROLS[name](name, shipped.parameters)
    own, theirs = (detector.train([patient()]) for detector in (control, shipped))
    first, second = (model.arrays["temporal_factors"] for model in (own, theirs))
    assert first.shape != second.shape or not np.allclose(first, second, atol=1e-3)
    assert not any(key.endswith("selected") for key in own.arrays)
    assert unseen_auc(control, own) > 0.95
