import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.svm import SVC

from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.step5_classifying.classifiers import CLASSIFIERS
from ied_viewer.detectors.learning.step5_classifying.forests import forest_vote, tree_arrays
from ied_viewer.progress import SILENT

LABELS = np.arange(400) % 2 == 0
FEATURES = np.float32(np.random.default_rng(0).normal(size=(400, 5)) + 1.5 * LABELS[:, None])
TRAINING, UNSEEN = (FEATURES[:200], LABELS[:200]), FEATURES[200:]


def fit_and_apply(name):
    arrays = CLASSIFIERS[name].fit(*TRAINING, SILENT)
    return arrays, CLASSIFIERS[name].confidence(arrays, UNSEEN)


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


def test_a_graded_tree_decides_as_its_leaves_do_and_ranks_within_them():
    arrays, confidence = fit_and_apply("graded-tree")
    leaves = forest_vote(arrays, UNSEEN)
    np.testing.assert_array_equal(confidence > 0.5, leaves > 0.5)
    assert len(set(leaves)) < 10 < 150 < len(set(confidence))
    stump = CLASSIFIERS["graded-tree"].fit(np.arange(20.0)[:, None], np.arange(20) > 9, SILENT)
    rising = CLASSIFIERS["graded-tree"].confidence(stump, np.arange(-5.0, 25)[:, None])
    assert np.diff(rising).min() > 0


def test_a_graded_tree_learns_from_the_fewest_marks():
    features, labels = np.arange(6.0)[:, None], np.arange(6) > 2
    arrays = CLASSIFIERS["graded-tree"].fit(features, labels, SILENT)
    confidence = CLASSIFIERS["graded-tree"].confidence(arrays, features)
    np.testing.assert_array_equal(confidence >= 0.5, labels)
