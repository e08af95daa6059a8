import numpy as np
import pytest

from ied_viewer.algorithms.cobe import common_basis
from ied_viewer.algorithms.segment_features import unit


def segments_sharing(common, rng, noise=0.0):
    """Each segment mixes the common waveforms with three much stronger ones of its own."""
    own = 5 * unit(rng.normal(size=(30, 3, len(common))))
    sources = np.concatenate([np.broadcast_to(common.T, (30, *common.T.shape)), own], axis=1)
    mixed = rng.normal(size=(30, 12, sources.shape[1])) @ sources
    return mixed + rng.normal(0, noise, mixed.shape)


@pytest.mark.parametrize("noise", [0, 0.01])
def test_cobe_recovers_the_planted_basis_and_stops(noise):
    rng = np.random.default_rng(0)
    common = np.linalg.qr(rng.normal(size=(96, 2)))[0]
    found = common_basis(segments_sharing(common, rng, noise), vectors=6, rank=5, epsilon=0.1)
    np.testing.assert_allclose(found.T @ found, np.eye(2), atol=1e-2)
    assert np.linalg.svd(common.T @ found)[1].min() > 0.999


def test_rank_deficient_segments_add_no_false_common_vector():
    rng = np.random.default_rng(1)
    segments = segments_sharing(unit(rng.normal(size=(1, 96))).T, rng)
    segments -= segments.mean(axis=1, keepdims=True)
    assert common_basis(segments, vectors=6, rank=12, epsilon=0.5).shape == (96, 1)


def test_the_number_of_vectors_is_bounded():
    noise = np.random.default_rng(2).normal(size=(10, 12, 96))
    assert common_basis(noise, vectors=3, rank=12, epsilon=1).shape == (96, 3)
    assert common_basis(noise, vectors=3, rank=12, epsilon=0).shape == (96, 1)


def test_scobe_recovers_a_sparse_vector_better_than_cobe():
    rng = np.random.default_rng(3)
    dictionary = np.linalg.qr(rng.normal(size=(96, 96)))[0]
    common = unit(dictionary[:, [5, 40, 77]] @ [1, -0.8, 0.6])
    segments = segments_sharing(common[:, None], rng, noise=0.2)
    settings = {"vectors": 1, "rank": 4, "epsilon": 1}
    sparse = common_basis(segments, dictionary=dictionary, nonzeros=3, **settings)[:, 0]
    dense = common_basis(segments, **settings)[:, 0]
    assert np.flatnonzero(np.abs(dictionary.T @ sparse) > 1e-9).tolist() == [5, 40, 77]
    assert abs(sparse @ common) > max(abs(dense @ common), 0.995)
