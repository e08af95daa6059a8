import numpy as np
import pytest
from scipy.optimize import nnls

from ied_viewer.algorithms.convolutive_nmf import fit_convolutive
from ied_viewer.algorithms.line_length import background_level, line_length
from ied_viewer.algorithms.nmf import (
    explained_share,
    fit_bases,
    flank_threshold,
    merge_coactive,
    solve_activations,
)

BASES = np.array([[1, 0.6, 0.2, 0, 0, 0], [0, 0, 0.3, 1, 0.5, 0]]).T


def sparse_values(rng):
    return BASES @ (rng.exponential(size=(2, 400)) * (rng.random((2, 400)) < 0.3))


def test_line_length_sums_the_steps_around_each_frame():
    data = np.random.default_rng(0).normal(size=(2, 83))
    expected = [np.abs(np.diff(data[:, k * 4 - 4 : k * 4 + 5])).sum(axis=1) for k in range(1, 20)]
    np.testing.assert_allclose(line_length(data, 4)[:, 1:].T, expected)


def test_the_background_ignores_a_spike_and_rises_ahead_of_a_burst():
    frames = np.ones((2, 1000))
    frames[0, 300:305], frames[1, 500:] = 50, 4
    level = background_level(frames, 5, 21)
    assert (level[0, 110:-110] == 1).all()
    assert (level[1, 300], level[1, 499]) == (1, 4)


def test_planted_bases_come_back():
    values = sparse_values(np.random.default_rng(0))
    bases = fit_bases(values, 2)
    np.testing.assert_allclose(bases[:, np.argsort(-bases[0])], BASES, atol=0.02)
    assert explained_share(bases, values) > 0.999


def test_the_rank_is_cut_to_what_the_values_hold():
    assert fit_bases(sparse_values(np.random.default_rng(0)), 5).shape == (6, 2)
    assert fit_bases(np.zeros((6, 10)), 3).shape == (6, 0)


def test_activations_are_the_non_negative_least_squares_solution():
    values = np.random.default_rng(1).normal(1, 1, (6, 30))
    expected = np.array([nnls(BASES, column)[0] for column in values.T]).T
    np.testing.assert_allclose(solve_activations(BASES, values), expected, atol=1e-6)


def test_only_bases_that_fire_together_are_merged():
    values = sparse_values(np.random.default_rng(2))
    parts = np.column_stack([np.eye(6)[0], [0, 1, 1 / 3, 0, 0, 0], BASES[:, 1]])
    np.testing.assert_allclose(merge_coactive(parts, values, 0.55), BASES[:, ::-1], atol=0.01)


def test_the_flank_of_a_gaussian_ends_two_deviations_up_whatever_the_tail():
    rng = np.random.default_rng(3)
    activation = np.concatenate([rng.normal(10, 3, 200_000), rng.uniform(30, 300, 2000)])
    assert flank_threshold(activation) == pytest.approx(16, abs=0.7)


def test_a_convolutive_basis_is_recovered_from_jittered_segments():
    rng = np.random.default_rng(4)
    pattern = np.exp(-((np.arange(10) - np.array([[3], [4], [6]])) ** 2.0)) * [[1], [0.8], [0.5]]
    segments = np.zeros((60, 3, 16))
    for segment in segments:
        start = 3 + rng.choice([-1, 0, 0, 0, 1])
        segment[:, start : start + 10] = pattern * rng.uniform(0.5, 2)
    basis, activations = fit_convolutive(segments, 10, 3)
    assert basis.argmax(axis=1).tolist() == [3, 4, 6]
    assert basis.max(axis=1) == pytest.approx([1, 0.8, 0.5], abs=0.02)
    assert (activations.argmax(axis=1) == segments[:, 0].argmax(axis=1) - 3).all()
