import numpy as np
import pytest

from ied_viewer.algorithms.selection import mrmr, stepwise


@pytest.mark.parametrize("choose", [mrmr, stepwise])
def test_a_weaker_feature_is_preferred_to_a_repeated_one(choose):
    rng = np.random.default_rng(0)
    labels = np.arange(600) % 2 == 0
    features = rng.normal(size=(600, 12))
    features[:, 3] += 2 * labels
    features[:, 4] = features[:, 3]
    features[:, 7] += 1.2 * labels
    features[:, 9] = 0
    assert set(choose(features, labels, 2)) in ({3, 7}, {4, 7})


def test_stepwise_stops_when_nothing_more_helps():
    features = np.random.default_rng(0).normal(size=(400, 10))
    labels = np.arange(400) < 200
    features[:, 2] += 2 * labels
    chosen = stepwise(features, labels, 10)
    assert chosen[0] == 2 and len(chosen) < 4
