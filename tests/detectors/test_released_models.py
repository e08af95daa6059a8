"""The fixtures are models of release 0.2.0, and the marks that it made with them."""

import json
from pathlib import Path

import numpy as np
import pytest

from ied_viewer.detectors.model import load_model
from ied_viewer.detectors.run import detector_for
from tests.concurrent_patients import patient

FOLDER = Path(__file__).parents[1] / "fixtures" / "released-models"
MARKS = json.loads((FOLDER / "marks.json").read_text())


@pytest.mark.parametrize("name", MARKS)
def test_a_released_model_gives_the_marks_that_it_gave(name):
    model = load_model(FOLDER / f"{name}.iedmodel")
    marks = detector_for(model).detect(patient(9).recording.crop(stop=8), model).marks
    np.testing.assert_allclose([(m.onset, m.confidence) for m in marks], MARKS[name], atol=2e-3)
