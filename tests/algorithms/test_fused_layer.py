import numpy as np
import pytest

from ied_viewer.algorithms.fused_layer import FEATURES, fused_layer


@pytest.mark.parametrize("frames", [7, 8, 21])
@pytest.mark.parametrize(("taps", "dilation", "inputs"), [(1, 1, 32), (3, 4, 32), (3, 1, 48)])
def test_it_equals_the_plain_formula(frames, taps, dilation, inputs):
    rng = np.random.default_rng(0)
    x, weights, bias = (
        rng.normal(size=shape)
        for shape in ((3, frames, inputs), (taps, inputs, FEATURES), (frames, FEATURES))
    )
    rows, skip, reach = x.reshape(-1, inputs), inputs == FEATURES, dilation * (taps // 2)
    summed = sum(
        np.roll(rows, reach - tap * dilation, axis=0) @ weights[tap] for tap in range(taps)
    )
    expected = np.maximum(summed + np.tile(bias, (3, 1)), 0) + (rows if skip else 0)
    expected[:reach] = expected[len(rows) - reach :] = 0
    found = fused_layer(x, weights, bias, dilation, skip=skip)
    np.testing.assert_allclose(found.reshape(expected.shape), expected, atol=1e-4)


def test_shapes_that_would_read_out_of_bounds_are_refused():
    with pytest.raises(ValueError, match="Cannot convolve"):
        fused_layer(np.ones((20, 32)), np.ones((3, 32, 8)), np.ones(8))
