import numpy as np
import pytest

from ied_viewer.algorithms.cp import cp_factors
from ied_viewer.algorithms.segment_features import unit


def test_planted_factors_are_recovered_strongest_first():
    rng = np.random.default_rng(0)
    planted = [unit(rng.normal(size=(3, size))).T for size in (96, 18, 40)]
    tensor = np.einsum("r,ir,jr,kr->ijk", [300, 200, 100], *planted)
    found = cp_factors(tensor + rng.normal(0, 0.2, tensor.shape), 3)
    for truth, factor in zip(planted, found, strict=True):
        assert np.abs(np.diag(unit(factor.T) @ truth)).min() > 0.995
    rebuilt = np.einsum("ir,jr,kr->ijk", *found)
    assert np.linalg.norm(rebuilt - tensor) < 0.03 * np.linalg.norm(tensor)
    for factor in found[:2]:
        np.testing.assert_allclose(np.linalg.norm(factor, axis=0), 1)
        np.testing.assert_array_equal(factor.max(axis=0), np.abs(factor).max(axis=0))


@pytest.mark.parametrize("shape", [(96, 1, 3), (96, 2, 1)])
def test_the_rank_may_exceed_a_mode(shape):
    tensor = np.random.default_rng(1).normal(size=shape)
    np.testing.assert_allclose(
        np.einsum("ir,jr,kr->ijk", *cp_factors(tensor, 4)), tensor, atol=0.02
    )
