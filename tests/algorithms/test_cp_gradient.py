import numpy as np
import pytest

from ied_viewer.algorithms.cp import cp_factors
from ied_viewer.algorithms.cp_gradient import cp_objective, cp_opt


def compose(factors):
    operands = [x for mode, factor in enumerate(factors) for x in (factor, [mode, 9])]
    return np.einsum(*operands, range(len(factors)))


def congruence(found, true):
    """For each true column, the cosine of the closest found one."""
    return np.abs(found.T @ (true / np.linalg.norm(true, axis=0))).max(axis=0)


@pytest.mark.parametrize("shape", [(5, 4, 3), (4, 3, 5, 2)])
@pytest.mark.parametrize("weighted", [False, True])
def test_the_gradient_equals_finite_differences(shape, weighted):
    rng = np.random.default_rng(0)
    tensor, weights = rng.normal(size=shape), rng.uniform(size=shape) if weighted else 1.0
    factors = [rng.normal(size=(size, 2)) for size in shape]
    value, gradients = cp_objective(tensor, factors, weights)
    assert value == pytest.approx(0.5 * np.sum((weights * (tensor - compose(factors))) ** 2))
    for factor, gradient in zip(factors, gradients, strict=True):
        for index in np.ndindex(factor.shape):
            sides = []
            for step in (1e-6, -1e-6):
                factor[index] += step
                sides.append(cp_objective(tensor, factors, weights)[0])
                factor[index] -= step
            assert gradient[index] == pytest.approx((sides[0] - sides[1]) / 2e-6, abs=1e-5)


@pytest.mark.parametrize("shape", [(20, 8, 15), (20, 8, 10, 4)])
def test_cp_opt_recovers_planted_factors(shape):
    rng = np.random.default_rng(1)
    planted = [rng.normal(size=(size, 3)) for size in shape]
    tensor = compose(planted)
    found = cp_opt(tensor + 0.01 * rng.normal(size=shape), 3)
    assert np.linalg.norm(compose(found) - tensor) < 0.01 * np.linalg.norm(tensor)
    assert congruence(found[0], planted[0]).min() > 0.999


def test_three_way_weights_equal_plain_cp_of_scaled_segments():
    rng = np.random.default_rng(2)
    tensor = compose([rng.normal(size=(size, 2)) for size in (20, 8, 30)])
    tensor += 0.5 * rng.normal(size=tensor.shape)
    weights = rng.choice([0.2, 0.6, 0.8, 0.9, 1], 30)
    weighted, scaled = cp_opt(tensor, 2, weights, 500), cp_factors(tensor * weights, 2)
    for mode in (0, 1):
        assert congruence(weighted[mode], scaled[mode]).min() > 0.9999


def test_slices_of_no_weight_have_no_say():
    rng = np.random.default_rng(3)
    planted = [rng.normal(size=(size, 2)) for size in (20, 8, 10, 3)]
    tensor, weights = compose(planted), np.ones((10, 3))
    weights[4:, 0] = 0
    tensor[..., 4:, 0] = 100 * rng.normal(size=(20, 8, 6))
    assert congruence(cp_opt(tensor, 2, weights)[1], planted[1]).min() > 0.999
