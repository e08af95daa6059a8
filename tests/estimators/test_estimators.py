import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.utils import get_tags

from ied_viewer import IedViewerError, estimators
from ied_viewer.estimators import CFA, LPPSVM, NNMF, SCA, SCAIEDP, SMCA

QUICK = {"classifier": "svm", "rank": 2, "atoms": 16}


def quick(name, sfreq=250, **given):
    kind = getattr(estimators, name)
    return kind(sfreq, **{k: v for k, v in QUICK.items() if k in kind().get_params()} | given)


@pytest.mark.parametrize("name", estimators.__all__)
def test_an_estimator_behaves_as_scikit_learn_and_mne_users_expect(
    name, make_epochs, as_mne, field
):
    (X, y), (unseen, _) = make_epochs(), make_epochs(seed=1)
    estimator = quick(name)
    assert is_classifier(estimator) and vars(estimator) == estimator.get_params()
    tags = get_tags(estimator)
    assert tags.input_tags.three_d_array and not tags.classifier_tags.multi_class
    for method in (estimator.predict, estimator.predict_proba, estimator.transform):
        with pytest.raises(NotFittedError):
            method(X)

    fitted = clone(estimator).fit(X, y)
    assert fitted.get_params() == estimator.get_params()
    assert abs(fitted.peak_ - 50) <= 1
    assert np.abs(np.corrcoef(field**2, fitted.spatial_factors_.T**2)[0, 1:]).max() > 0.85
    if name != "NNMF":
        assert (
            len(fitted.temporal_factors_) == len(fitted.times_) == (31 if name == "LPPSVM" else 96)
        )
    proba = fitted.predict_proba(unseen)
    assert np.mean(proba.argmax(axis=1) == y) >= 0.9
    np.testing.assert_allclose(proba.sum(axis=1), 1)
    restored = pickle.loads(pickle.dumps(fitted))
    np.testing.assert_allclose(restored.predict_proba(unseen[3:4] * 1e-6), proba[3:4], atol=1e-4)

    # In volts, as Epochs, with words for labels, and the discharges sorted first.
    words = np.array(["other", "ied"])[y]
    last = make_pipeline(FunctionTransformer(), quick(name, None)).fit(as_mne(X), words)
    np.testing.assert_allclose(last.predict_proba(as_mne(unseen))[:, ::-1], proba, atol=1e-3)

    first = make_pipeline(estimator, StandardScaler(), LogisticRegression())
    assert cross_val_score(first, X, y, cv=2, error_score="raise").mean() >= 0.9

    published = quick(name, preset="paper").fit(X * 1e-6, y)
    assert roc_auc_score(y, published.predict_proba(unseen * 1e-6)[:, 1]) > 0.8


@pytest.mark.parametrize("name", ["CFA", "TCA", "LPPSVM", "NNMF"])
def test_shuffled_labels_score_at_chance(name, make_epochs):
    (X, y), (unseen, truth) = make_epochs(), make_epochs(count=200, seed=1)
    rng = np.random.default_rng(0)
    fitted = quick(name).fit(X, rng.permutation(y))
    assert 0.38 < fitted.score(unseen, rng.permutation(truth)) < 0.62


def test_a_grid_search_splits_epochs_and_its_settings_take_effect(make_epochs, as_mne):
    X, y = make_epochs()
    search = GridSearchCV(LPPSVM(), {"dimensions": np.array([2, 5])}, cv=2, scoring="roc_auc")
    best = search.fit(as_mne(X), y).best_estimator_
    assert search.best_score_ > 0.95
    assert best.temporal_filters_.shape == (31, search.best_params_["dimensions"])


@pytest.mark.parametrize("name", ["SCA", "LPPSVM", "NNMF"])
@pytest.mark.parametrize("how", [(100, 0.05, 0.1), (173.61, 2, 0.2), (2048, 0.1, 0.3)])
def test_any_rate_and_length_that_holds_the_discharge(name, how, make_epochs):
    fitted = quick(name, how[0]).fit(*make_epochs(*how, count=20))
    assert fitted.peak_ / how[0] == pytest.approx(how[1], abs=0.011)
    assert fitted.score(*make_epochs(*how, count=20, seed=1)) >= 0.9


def test_one_channel_a_flat_channel_and_a_flat_epoch(make_epochs):
    X, y = make_epochs()
    assert quick("CFA").fit(X[:, 1:2], y).score(X[:, 1:2], y) >= 0.9
    dead = X * (np.arange(6) != 3)[:, None]
    for name in ("SCAIEDP", "LPPSVM", "NNMF"):
        fitted = quick(name).fit(dead, y)
        assert fitted.score(dead, y) >= 0.9
        assert np.isfinite(fitted.predict_proba(0 * X[:1])).all()


def test_channels_are_the_good_eeg_and_go_by_name(make_epochs, as_mne):
    X, y = make_epochs()
    epochs = as_mne(X, types=["eeg"] * 5 + ["ecg"])
    epochs.info["bads"] = ["Cz"]
    fitted = LPPSVM().fit(epochs, y)
    assert fitted.ch_names_ == ["F7", "T7", "P7", "F8"]
    backwards = epochs.copy().reorder_channels(epochs.ch_names[::-1])
    np.testing.assert_array_equal(fitted.transform(backwards), fitted.transform(epochs))
    with pytest.raises(ValueError, match="lack T7"):
        fitted.predict(epochs.drop_channels(["T7"]))


def test_epochs_must_have_time_0_where_those_of_the_fit_had_it(make_epochs, as_mne):
    X, y = make_epochs()
    with pytest.raises(ValueError, match=r"start at -0.3 s, and those of the fit at -0.2 s"):
        LPPSVM().fit(as_mne(X), y).predict(as_mne(X).shift_time(-0.1))


def test_where_nothing_stands_out_the_peak_is_time_0_or_as_given(make_epochs, as_mne):
    background, y = make_epochs(count=200)[0][::2, :, :120], np.arange(100) % 2
    assert LPPSVM().fit(as_mne(background), y).peak_ == 50
    assert LPPSVM(250, peak=70).fit(background, y).peak_ == 70


def test_the_discharges_label_is_1_or_as_given(make_epochs):
    X, y = make_epochs()
    assert LPPSVM(250).fit(X, 1 - y).pos_label_ == 1
    assert LPPSVM(250).fit(X, 2 - y).pos_label_ == 1
    assert LPPSVM(250, pos_label=0).fit(X, 1 - y).pos_label_ == 0


def test_scores_come_beside_the_labels(make_epochs):
    X, y = make_epochs()
    scores = np.where(y, np.resize([5, 7, 9], 40), np.resize([1, 2, 4], 40))
    fitted = quick("SMCA").fit(X, y, scores=scores)
    assert fitted.scores_.tolist() == [5, 7, 9] and fitted.score_factors_.shape == (3, 2)
    assert cross_val_score(quick("SMCA"), X, y, cv=2, params={"scores": scores}).mean() >= 0.9


def test_low_scores_weigh_little_in_the_factors(make_epochs):
    X, y = make_epochs()
    doubtful = np.arange(40) % 4 == 1
    X = np.where(doubtful[:, None, None], 1.5 * X[:, ::-1], X)
    method = SCAIEDP(250, preset="paper", rank=1, classifier="dlda")
    for scores, leading in ((None, 4), (np.where(doubtful, 5, 9), 1)):
        assert np.abs(method.fit(X, y, scores).spatial_factors_).argmax() == leading


def test_nnmf_needs_no_labels(make_epochs):
    X, y = make_epochs()
    fitted = NNMF(250).fit(X)
    assert fitted.spatial_factors_[:, 0].argmax() == 1
    assert fitted.score(*make_epochs(seed=1)) >= 0.9
    np.testing.assert_array_equal(fitted.transform(X), NNMF(250).fit_transform(X, y))
    noise = np.random.default_rng(0).normal(size=X.shape)
    assert not NNMF(250).fit(noise).predict(noise).any()


def test_nnmf_takes_a_noisy_reference_away_as_its_detector_does(make_epochs, as_mne):
    X, y = make_epochs()
    X = np.hstack([X, make_epochs(count=80, seed=1)[0][::2]])
    noisy = X + np.random.default_rng(0).normal(0, 20, X[:, :1].shape).cumsum(axis=2)
    fitted = NNMF(250, rank=2).fit(noisy, y)
    np.testing.assert_allclose(fitted.transform(noisy), fitted.transform(X), atol=0.01)
    assert fitted.score(noisy, y) >= 0.9
    pairs = [f"LH{number}-LH{number + 1}" for number in range(1, 13)]
    fitted.fit(as_mne(X, pairs), y)
    assert fitted.score(as_mne(X, pairs), y) > fitted.score(as_mne(noisy, pairs), y) + 0.2


@pytest.mark.parametrize(
    ("misuse", "said"),
    [
        (lambda X, y: SCA().fit(X, y), "Give sfreq"),
        (lambda X, y: SCA(0.004).fit(X, y), "sfreq cannot be"),
        (lambda X, y: SCA(250).fit(X[:, 0], y), r"shape \(40, 150\)"),
        (lambda X, y: SCA(250).fit([X[0], X[1, :, 1:]], y), "differ in shape"),
        (lambda X, y: SCA(250).fit("night.edf", y), "Give mne.Epochs"),
        (lambda X, y: SCA(250).fit(X.swapaxes(1, 2), y), "too short"),
        (lambda X, y: SCA(250).fit(np.where(y[:, None, None], np.nan, X), y), "Epoch 1 holds NaN"),
        (lambda X, y: SCA(250).fit(0 * X, y), "flat"),
        (lambda X, y: SCA(250).fit(X), "Give y"),
        (lambda X, y: SCA(250).fit(X, y[1:]), "each of 40 epochs"),
        (lambda X, y: SCA(250).fit(X, np.where(y, 1, np.nan)), "y holds NaN"),
        (lambda X, y: SCA(250).fit(X, 0 * y), "only one class"),
        (lambda X, y: SCA(250).fit(X, np.arange(40) % 3), "3 classes"),
        (lambda X, y: SCA(250).fit(X[:5], y[:5]), "class 1 has 2"),
        (lambda X, y: SCA(250, pos_label="ied").fit(X, y), "pos_label cannot"),
        (lambda X, y: SCA(250, peak=0.2).fit(X, y), "index of a sample"),
        (lambda X, y: SCA(250, rank=-1).fit(X, y), "rank cannot be"),
        (lambda X, y: SCA(250, preset="thesis").fit(X, y), "no preset"),
        (lambda X, y: SMCA(250).fit(X, np.resize([1, 2, 5], 40)), "3 classes"),
        (lambda X, y: SCA(250, classifier=LogisticRegression()).fit(X, y), "classifier cannot be"),
        (lambda X, y: SMCA(250).fit(X, y, scores=y), "outside 5 to 9"),
        (lambda X, y: LPPSVM(250).fit(X, y).predict(X[:, 1:]), "Give 6 × 150"),
        (lambda X, y: CFA(250, preset="paper").fit(X, y).predict(X * 1e-6), "one unit"),
    ],
)
def test_bad_input_is_named(misuse, said, make_epochs):
    with pytest.raises(ValueError, match=said) as caught:
        misuse(*make_epochs())
    assert isinstance(caught.value, IedViewerError)


def test_epochs_at_another_rate_are_refused_and_a_failed_fit_leaves_none(make_epochs, as_mne):
    X, y = make_epochs()
    fitted = LPPSVM(500).fit(X, y)
    with pytest.raises(ValueError, match="at 250 Hz, not 500"):
        fitted.fit(as_mne(X), y)
    with pytest.raises(NotFittedError):
        fitted.predict(X)


def test_the_module_loads_when_it_is_first_used():
    script = (
        "import sys, ied_viewer; assert 'sklearn' not in sys.modules; "
        "ied_viewer.estimators.SCFA(sfreq=250); assert 'matplotlib' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])
