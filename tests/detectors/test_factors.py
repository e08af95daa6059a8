from pathlib import Path

import pytest

from ied_viewer.detectors.factors import Factors
from ied_viewer.detectors.model import load_model
from ied_viewer.detectors.registry import create_detector
from ied_viewer.errors import IedViewerError
from tests.concurrent_patients import patient

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_lpp_shows_its_patterns_and_an_older_model_explains_its_filters():
    model = create_detector("lpp-svm").train([patient()])
    factors = Factors.of(model)
    assert factors.temporal is model.arrays["temporal_patterns"]
    assert factors.times[[0, 10]].tolist() == [-0.1, 0] and "zigzag" not in factors.hint
    assert "zigzag" in Factors.of(load_model(FIXTURES / "lpp-svm-v1.iedmodel")).hint


def test_a_model_without_factors_says_so():
    with pytest.raises(IedViewerError, match="no factors"):
        Factors.of(load_model(FIXTURES / "tf-v1.iedmodel"))
