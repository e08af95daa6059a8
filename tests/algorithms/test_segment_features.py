import numpy as np
from scipy import signal, stats

from ied_viewer.algorithms import segment_features as features

RNG = np.random.default_rng(0)
SEGMENTS = RNG.normal(5, 30, (7, 4, 96)).astype(np.float32)
BASIS = features.unit(RNG.normal(size=(3, 96))).T
PROJECTED = features.khatri_rao(SEGMENTS, BASIS)


def test_khatri_rao_is_the_columnwise_kronecker_product():
    columns = [np.kron(SEGMENTS[2, :, t], BASIS[t]) for t in range(96)]
    np.testing.assert_allclose(PROJECTED[2].reshape(12, 96), np.transpose(columns), rtol=1e-5)


def test_kurtosis_by_moments_equals_that_of_the_projection():
    expected = stats.kurtosis(PROJECTED, axis=-1, fisher=False)
    np.testing.assert_allclose(features.khatri_rao_kurtosis(SEGMENTS, BASIS), expected, rtol=1e-3)
    assert not features.khatri_rao_kurtosis(0 * SEGMENTS, BASIS).any()


def test_the_spectrogram_has_11_frames_of_9_bins():
    frames = np.lib.stride_tricks.sliding_window_view(SEGMENTS, 16, axis=-1)[..., ::8, :]
    expected = np.abs(np.fft.rfft(frames * signal.windows.hann(18)[1:-1]))
    assert expected.shape == (7, 4, 11, 9)
    np.testing.assert_allclose(features.spectrogram(SEGMENTS), expected, atol=1e-3)


def test_selected_cells_equal_those_of_the_whole_spectrogram():
    whole = features.flatten(features.spectrogram(PROJECTED))
    selected = np.array([1187, 0, 300, 301, 640])
    found = features.khatri_rao_spectrogram(SEGMENTS, BASIS, selected)
    np.testing.assert_allclose(found, whole[:, selected], atol=1e-3)


def test_standardising_detrends_and_z_scores():
    expected = stats.zscore(signal.detrend(SEGMENTS), axis=-1)
    np.testing.assert_allclose(features.standardise(SEGMENTS), expected, atol=1e-4)


def test_fisher_score_is_between_over_within_class_scatter():
    values = np.array([[0, 1, 7], [2, 3, 7], [4, 1, 7], [6, 3, 7.0]])
    labels = np.array([False, False, True, True])
    np.testing.assert_allclose(features.fisher_scores(values, labels), [4, 0, 0])
