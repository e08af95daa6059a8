import numpy as np
import pytest
from scipy import linalg

from ied_viewer.algorithms.lpp import affinity, intrinsic_dimension, lpp


def test_lpp_solves_its_eigenproblem_for_the_smallest_eigenvalues():
    points = np.random.default_rng(0).normal(size=(200, 6)) * np.arange(1, 7)
    points -= points.mean(axis=0)
    weights = affinity(points).toarray()
    degrees = np.diag(weights.sum(axis=1))
    left, right = points.T @ (degrees - weights) @ points, points.T @ degrees @ points
    smallest = linalg.eigh(left, right)[0][:3]
    found = lpp(points, 3)
    np.testing.assert_array_equal(weights, weights.T)
    np.testing.assert_allclose(left @ found, right @ found * smallest, atol=1e-7)
    np.testing.assert_allclose(found.T @ right @ found / degrees.sum(), np.eye(3), atol=1e-9)


def test_lpp_keeps_clusters_apart_where_pca_would_merge_them():
    rng = np.random.default_rng(1)
    points = np.column_stack([rng.normal(0, 3, 400), np.repeat([-1, 1], 200)])
    points += rng.normal(0, 0.05, points.shape)
    along, across = np.abs(lpp(points - points.mean(axis=0), 1)[:, 0])
    assert across > 20 * along


def test_lpp_stays_within_the_span_of_the_points():
    rng = np.random.default_rng(2)
    points = rng.normal(size=(100, 2)) @ rng.normal(size=(2, 8))
    assert lpp(points - points.mean(axis=0), 5).shape == (8, 2)


@pytest.mark.parametrize("dimension", [1, 2, 5])
def test_the_dimension_of_a_curved_manifold_is_estimated(dimension):
    rng = np.random.default_rng(3)
    points = np.sin(rng.normal(size=(800, dimension)) @ rng.normal(0, 0.2, (dimension, 31)))
    assert intrinsic_dimension(points) == dimension


def test_the_graph_does_not_depend_on_how_many_points_are_compared_at_once(monkeypatch):
    points = np.random.default_rng(0).normal(size=(50, 4))
    whole = affinity(points).toarray()
    monkeypatch.setattr("ied_viewer.algorithms.lpp._ROWS_AT_ONCE", 16)
    np.testing.assert_allclose(affinity(points).toarray(), whole)
