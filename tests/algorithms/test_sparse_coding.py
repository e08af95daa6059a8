import numpy as np

from ied_viewer.algorithms.segment_features import unit
from ied_viewer.algorithms.sparse_coding import ksvd, omp


def planted(rng, samples, atoms, count, nonzeros):
    dictionary = unit(rng.normal(size=(atoms, samples))).T
    codes = np.zeros((atoms, count))
    for column in codes.T:
        sizes = rng.uniform(1, 2, nonzeros) * rng.choice([-1, 1], nonzeros)
        column[rng.choice(atoms, nonzeros, replace=False)] = sizes
    return dictionary, codes


def test_omp_recovers_planted_codes():
    dictionary, codes = planted(np.random.default_rng(0), 96, 128, 50, 4)
    np.testing.assert_allclose(omp(dictionary, dictionary @ codes, 4), codes, atol=1e-6)


def test_omp_leaves_a_residual_orthogonal_to_the_atoms_it_chose():
    rng = np.random.default_rng(1)
    dictionary, signals = unit(rng.normal(size=(40, 20))).T, rng.normal(size=(20, 9))
    codes = omp(dictionary, signals, 5)
    assert (np.count_nonzero(codes, axis=0) == 5).all()
    assert np.abs(dictionary.T @ (signals - dictionary @ codes))[codes != 0].max() < 1e-7


def test_ksvd_recovers_a_planted_dictionary():
    rng = np.random.default_rng(2)
    dictionary, codes = planted(rng, 24, 30, 900, 3)
    signals = dictionary @ codes + rng.normal(0, 0.01, (24, 900))
    learnt = ksvd(signals, 30, 3, rng, iterations=40)
    np.testing.assert_allclose(np.linalg.norm(learnt, axis=0), 1)
    assert np.mean(np.abs(dictionary.T @ learnt).max(axis=1) > 0.99) >= 0.9


def test_ksvd_has_no_more_atoms_than_signals():
    rng = np.random.default_rng(3)
    assert ksvd(rng.normal(size=(24, 3)), 30, 4, rng).shape == (24, 3)
