"""Classifiers by name. Each is fitted into plain arrays, which give confidences from 0 to 1."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ied_viewer.algorithms.arrays import Arrays, Bools, Floats
from ied_viewer.algorithms.lpp import squared_distances
from ied_viewer.detectors.learning.step5_classifying.forests import (
    fit_bagged_trees,
    fit_forest,
    fit_graded_tree,
    fit_tree,
    forest_vote,
    graded_vote,
)
from ied_viewer.detectors.learning.step5_classifying.nearest_neighbours import fit_knn, knn_vote
from ied_viewer.progress import Progress

# A support vector on the margin gets a confidence of 0.92 or 0.08.
_PENALTY = 0.3
_MARGIN_SLOPE = 2.5
_SHARE_IN_KERNEL = 0.2


class Classifier(NamedTuple):
    """Features are segments × features, and labels are true for discharges."""

    fit: Callable[[Floats, Bools, Progress], Arrays]
    confidence: Callable[[Arrays, Floats], Floats]


def _fit_naive_bayes(features: Floats, labels: Bools, progress: Progress) -> Arrays:
    classes = (features[~labels].astype(float), features[labels].astype(float))
    floor = 1e-6 * features.var(axis=0) + 1e-12
    return {
        "means": np.array([c.mean(axis=0) for c in classes]),
        "variances": np.array([c.var(axis=0) + floor for c in classes]),
    }


def _fit_dlda(features: Floats, labels: Bools, progress: Progress) -> Arrays:
    """Diagonal LDA is naive Bayes with one variance for both classes."""
    arrays = _fit_naive_bayes(features, labels, progress)
    arrays["variances"][:] = np.array([1 - labels.mean(), labels.mean()]) @ arrays["variances"]
    return arrays


def _gaussian_confidence(arrays: Arrays, features: Floats) -> Floats:
    other, discharge = (
        -0.5 * np.mean((features - mean) ** 2 / variance + np.log(variance), axis=1)
        for mean, variance in zip(arrays["means"], arrays["variances"], strict=True)
    )
    # The mean over features decides as their sum does, but does not saturate at 0 and 1.
    return np.asarray(expit(discharge - other))


def _fit_linear_svm(features: Floats, labels: Bools, progress: Progress) -> Arrays:
    from sklearn.svm import LinearSVC

    mean, spread = features.mean(axis=0), features.std(axis=0) + 1e-9
    svm = LinearSVC(C=1 / features.shape[1], class_weight="balanced", dual=False)
    svm.fit((features - mean) / spread, labels)
    weights = svm.coef_[0] / spread
    return {"weights": weights, "bias": np.array(svm.intercept_[0] - weights @ mean)}


def _fit_lda(features: Floats, labels: Bools, progress: Progress) -> Arrays:
    classes = (features[~labels].astype(float), features[labels].astype(float))
    other, discharge = (c.mean(axis=0) for c in classes)
    scatter = np.concatenate([classes[0] - other, classes[1] - discharge])
    covariance = scatter.T @ scatter / len(scatter)
    # Features that repeat one another would leave it singular.
    covariance += np.diag(1e-3 * np.diag(covariance) + 1e-12)
    weights = np.linalg.solve(covariance, discharge - other) / _MARGIN_SLOPE
    return {"weights": weights, "bias": np.array(-weights @ (other + discharge) / 2)}


def _linear_confidence(arrays: Arrays, features: Floats) -> Floats:
    return np.asarray(expit(_MARGIN_SLOPE * (features @ arrays["weights"] + arrays["bias"])))


def _fit_rbf_svm(features: Floats, labels: Bools, progress: Progress) -> Arrays:
    """Penalties are inverse to the class sizes, and the kernel holds a fifth of the examples."""
    from sklearn.svm import SVC

    sample = features[:: 1 + len(features) // 500]
    gamma = 1 / max(float(np.quantile(squared_distances(sample, sample), _SHARE_IN_KERNEL)), 1e-6)
    svm = SVC(C=_PENALTY, gamma=gamma, class_weight="balanced").fit(features, labels)
    return {
        "vectors": svm.support_vectors_.astype(np.float32),
        "weights": svm.dual_coef_[0].astype(np.float32),
        "bias": np.array(svm.intercept_[0]),
        "gamma": np.array(gamma),
    }


def _rbf_confidence(arrays: Arrays, features: Floats) -> Floats:
    exponents = -float(arrays["gamma"]) * squared_distances(features, arrays["vectors"])
    # Far smaller values would be subnormal, and slow.
    return _linear_confidence(arrays, np.exp(np.maximum(exponents, -30)))


CLASSIFIERS = {
    "forest": Classifier(fit_forest, forest_vote),
    "tree": Classifier(fit_tree, forest_vote),
    "graded-tree": Classifier(fit_graded_tree, graded_vote),
    "naive-bayes": Classifier(_fit_naive_bayes, _gaussian_confidence),
    "dlda": Classifier(_fit_dlda, _gaussian_confidence),
    "svm": Classifier(_fit_linear_svm, _linear_confidence),
    "rbf-svm": Classifier(_fit_rbf_svm, _rbf_confidence),
    "bagged-trees": Classifier(fit_bagged_trees, forest_vote),
    "knn": Classifier(fit_knn, knn_vote),
    "lda": Classifier(_fit_lda, _linear_confidence),
}
