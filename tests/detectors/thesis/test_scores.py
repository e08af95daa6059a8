from dataclasses import replace

import numpy as np
import pytest

from ied_viewer.detectors.base import MarkedRecording, TooFewMarks
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.recording.memory import from_array
from tests.concurrent_patients import (
    DEPTH,
    FIELD,
    ONSETS,
    SCALP,
    patient,
    signal,
    small,
    trained,
    unseen_auc,
)


@pytest.mark.parametrize("name", ["smca", "sca-iedp"])
def test_without_scores_it_says_so(name):
    with pytest.raises(TooFewMarks, match=r"0 of the 39 accepted marks have one.*5 to 9"):
        small(name).train([patient(scores=(None,))])


@pytest.mark.parametrize("subjects", [1, 2])
def test_weighting_helps_when_low_scored_segments_are_noise(subjects):
    """Marks of score 5 lie on a burst at F4, which is larger than the discharges."""
    marked = []
    for seed in range(subjects):
        data, marks = signal(seed).copy(), patient(scores=(9,)).marks
        for onset in ONSETS + 0.7:
            data[5, round(onset * 200) + np.arange(-20, 40)] += 50 * np.sin(np.arange(60) / 2)
        doubtful = [replace(mark, onset=mark.onset + 0.7, score=5) for mark in marks]
        marked.append(MarkedRecording(from_array(data, 200, SCALP + DEPTH), marks + doubtful))
    likeness, auc = {}, {}
    for weighted in (True, False):
        detector = small("sca-iedp", "paper", rank=1, weighted=weighted, classifier="dlda")
        model = detector.train(marked)
        likeness[weighted] = abs(FIELD @ model.arrays["spatial_factors"][:, 0]) / np.linalg.norm(
            FIELD
        )
        auc[weighted] = unseen_auc(detector, model)
    assert likeness[True] > 0.95 > 0.3 > likeness[False]
    assert auc[True] > 0.95 > 0.75 > auc[False]


def test_several_subjects_make_a_four_way_tensor_with_the_published_weights():
    subjects, scores = np.array([0] * 5 + [1] * 2), np.array([5, 6, 7, 8, 9, 9, 5])
    segments = np.random.default_rng(0).normal(size=(7, 4, 96))
    examples = Examples(segments, np.ones(7, bool), scores, subjects, np.zeros(7))
    detector = small("sca-iedp", "paper")
    tensor, weights = detector.tensor(examples, {})
    assert tensor.shape == (96, 4, 5, 2)
    np.testing.assert_array_equal(weights.T, [[0.2, 0.6, 0.8, 0.9, 1], [1, 0.2, 0, 0, 0]])
    assert detector.tensor(examples[:5], {})[0].shape == (96, 4, 5)


def test_smca_has_a_row_for_each_score_and_names_those_it_lacks():
    detector, model = trained("smca")
    assert model.arrays["score_factors"].shape == (5, 5)
    recording = patient(9).recording.crop(stop=5)
    assert detector.detect(recording, model).messages == ()
    model = detector.train([patient(scores=(7, 9, None))])
    assert model.arrays["score_factors"].shape == (2, 5)
    assert "no mark with score 5, 6, 8" in detector.detect(recording, model).messages[0]
    assert unseen_auc(detector, model) > 0.95


def test_the_first_spatial_factor_is_the_discharges_field():
    field = trained("sca-iedp")[1].arrays["spatial_factors"][:, 0]
    assert abs(np.corrcoef(field, FIELD)[0, 1]) > 0.95


def test_it_says_when_the_four_way_tensor_leaves_discharges_out():
    model = small("sca-iedp", rank=1).train([patient(0), patient(1)])
    assert "took 60 of 78 discharges" in model.notes[0]
