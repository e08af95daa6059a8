import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.svm import SVC

from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.channels import reference_matrix
from ied_viewer.detectors.learning.classifiers import CLASSIFIERS
from ied_viewer.detectors.learning.examples import unmarked_examples
from ied_viewer.detectors.learning.foci import focus_fields
from ied_viewer.detectors.learning.forests import forest_vote, tree_arrays
from ied_viewer.detectors.learning.labels import fair_shares
from ied_viewer.detectors.learning.tuning import choose_by_cross_validation
from ied_viewer.detectors.lpp_svm.neighbours import confirmed, neighbouring
from ied_viewer.detectors.lpp_svm.traces import PUBLISHED_LIMITS, FocusTraces
from ied_viewer.detectors.registry import create_detector
from ied_viewer.progress import SILENT
from ied_viewer.recording.memory import from_array

LABELS = np.arange(400) % 2 == 0
FEATURES = np.float32(np.random.default_rng(0).normal(size=(400, 5)) + 1.5 * LABELS[:, None])
TRAINING, UNSEEN = (FEATURES[:200], LABELS[:200]), FEATURES[200:]


def fit_and_apply(name):
    arrays = CLASSIFIERS[name].fit(*TRAINING, SILENT)
    return arrays, CLASSIFIERS[name].confidence(arrays, UNSEEN)


def channels(*labels):
    return from_array(np.zeros((len(labels), 10)), 200, labels).channels


@pytest.mark.parametrize("name", settings.CLASSIFIERS)
def test_every_classifier_learns_into_plain_arrays(name):
    arrays, confidence = fit_and_apply(name)
    assert all(array.dtype.kind in "fi" for array in arrays.values())
    assert 0 <= confidence.min() <= confidence.max() <= 1
    assert np.mean((confidence > 0.5) == LABELS[200:]) > 0.85


def test_stored_classifiers_decide_as_scikit_learn_does():
    forest = ExtraTreesClassifier(10, min_samples_leaf=3, random_state=0).fit(*TRAINING)
    votes = forest_vote(tree_arrays(forest.estimators_), UNSEEN)
    np.testing.assert_allclose(votes, forest.predict_proba(UNSEEN)[:, 1], atol=1e-6)
    bayes = GaussianNB().fit(*TRAINING).predict(UNSEEN)
    np.testing.assert_array_equal(fit_and_apply("naive-bayes")[1] > 0.5, bayes)
    diagonal = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=1).fit(*TRAINING)
    assert np.mean((fit_and_apply("dlda")[1] > 0.5) == diagonal.predict(UNSEEN)) > 0.98
    arrays, confidence = fit_and_apply("rbf-svm")
    svm = SVC(C=0.3, gamma=float(arrays["gamma"])).fit(*TRAINING)
    np.testing.assert_array_equal(confidence > 0.5, svm.predict(UNSEEN))


def test_cross_validation_chooses_what_works_on_held_out_segments():
    segments = np.random.default_rng(1).normal(size=(60, 3, 96)).astype(np.float32)
    examples = unmarked_examples(segments, 0, np.arange(60.0))
    examples.labels[:30] = True
    segments[:30, 1, 30:35] -= 6
    sizes = set()

    def decompose(training, channel):
        sizes.add(len(training))
        return {"spatial_factors": np.eye(3, dtype=np.float32)[:, [channel]]}

    learner = create_detector("sca", "paper")
    assert choose_by_cross_validation(learner, examples, (0, 1, 2), decompose, SILENT) == 1
    assert sizes == {48}


def test_each_side_goes_against_its_own_ear_or_else_the_average():
    names = [*TEN_TWENTY, "A1", "A2"]
    matrix = reference_matrix(channels(*names), "ears")
    ears = [matrix[names.index(name), -2:].tolist() for name in ("C3", "C4", "Cz")]
    assert ears == [[-1, 0], [0, -1], [-0.5, -0.5]]
    without = reference_matrix(channels(*TEN_TWENTY), "ears")
    np.testing.assert_allclose(without, np.eye(19) - 1 / 19, atol=1e-6)


def test_shares_are_even_and_use_what_the_small_leave():
    assert fair_shares([100, 2, 0, 100], 30) == [14, 2, 0, 14]


def test_foci_are_found_busiest_first():
    planted = np.eye(8)[[5] * 6 + [1] * 14]
    found = focus_fields(planted + np.random.default_rng(2).normal(0, 0.1, planted.shape))
    assert found.argmax(axis=1).tolist() == [1, 5]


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
