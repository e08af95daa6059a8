import numpy as np

from ied_viewer.algorithms.tucker import mode_products, non_negative_factors, tucker_factors


def planted(draw):
    factors = [draw((size, rank)) for size, rank in ((20, 4), (9, 3), (6, 2))]
    return np.einsum("abcn,ia,jb,kc->ijkn", draw((4, 3, 2, 25)), *factors)


def misfit(tensor, factors):
    kept = mode_products(tensor, [factor @ np.linalg.pinv(factor) for factor in factors])
    return np.linalg.norm(kept - tensor) / np.linalg.norm(tensor)


def test_orthogonal_iteration_spans_a_planted_tensor():
    tensor = planted(np.random.default_rng(0).standard_normal)
    factors = tucker_factors(tensor, (4, 3, 2))
    assert misfit(tensor, factors) < 1e-8
    np.testing.assert_allclose(factors[0].T @ factors[0], np.eye(4), atol=1e-8)
    assert misfit(tensor, tucker_factors(tensor, (2, 2, 2))) > 0.05


def test_non_negative_factors_fit_and_stay_so():
    rng = np.random.default_rng(0)
    tensor = planted(lambda shape: rng.random(shape) ** 3)
    factors = non_negative_factors(tensor, (4, 3, 2), rounds=200)
    assert min(factor.min() for factor in factors) >= 0
    assert (
        misfit(tensor, factors) < 0.05 < misfit(tensor, non_negative_factors(tensor, (4, 3, 2), 0))
    )
