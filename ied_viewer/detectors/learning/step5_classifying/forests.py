"""Decision trees, fitted by scikit-learn and kept as plain arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import expit, logit

from ied_viewer.algorithms.arrays import Arrays, Bools, Floats, Ints
from ied_viewer.algorithms.compiling import kernel
from ied_viewer.progress import Progress

_TREES = 100
_TREES_AT_ONCE = 20
_FEWEST_TO_SPLIT = 10


def fit_forest(features: Floats, labels: Bools, progress: Progress) -> Arrays:
    """Extremely randomised trees: quick to fit, and their vote changes smoothly."""
    from sklearn.ensemble import ExtraTreesClassifier

    forest = ExtraTreesClassifier(min_samples_leaf=3, warm_start=True, random_state=0)
    return _grow(forest, features, labels, progress)


def fit_bagged_trees(features: Floats, labels: Bools, progress: Progress) -> Arrays:
    """Whole decision trees, each on a bootstrap sample."""
    from sklearn.ensemble import RandomForestClassifier

    forest = RandomForestClassifier(max_features=None, warm_start=True, random_state=0)
    return _grow(forest, features, labels, progress, at_once=5)


def _grow(
    forest: Any, features: Floats, labels: Bools, progress: Progress, at_once: int = _TREES_AT_ONCE
) -> Arrays:
    for count in range(at_once, _TREES + 1, at_once):
        progress(count / _TREES)
        forest.set_params(n_estimators=count).fit(features, labels)
    return tree_arrays(forest.estimators_)


def fit_tree(features: Floats, labels: Bools, progress: Progress) -> Arrays:
    from sklearn.tree import DecisionTreeClassifier

    return tree_arrays([DecisionTreeClassifier(random_state=0).fit(features, labels)])


def fit_graded_tree(features: Floats, labels: Bools, progress: Progress) -> Arrays:
    """One tree with a threshold to raise: it stops short of pure leaves, and a leaf's share is
    Laplace's estimate. `spreads` holds the standard deviation of each fork's feature."""
    from sklearn.tree import DecisionTreeClassifier

    # The root always splits: a tree of one leaf would mark every window.
    fewest = min(_FEWEST_TO_SPLIT, len(labels))
    tree = DecisionTreeClassifier(min_samples_split=fewest, random_state=0)
    arrays = tree_arrays([tree.fit(features, labels)])
    leaves = arrays["feature"] < 0
    sizes = tree.tree_.n_node_samples[leaves]
    arrays["value"][leaves] = (arrays["value"][leaves] * sizes + 1) / (sizes + 2)
    return arrays | {"spreads": features[:, arrays["feature"]].std(axis=0) + 1e-12}


def graded_vote(arrays: Arrays, features: Floats) -> Floats:
    """The leaf's share, made surer by the distance from the nearest fork on the way there.

    A few dozen marks grow two or three leaves, which alone would offer no choice of threshold.
    """
    shares = forest_vote(arrays, features)
    margins = np.full(len(features), np.inf)
    nodes = np.zeros(len(features), int)
    while len(rows := np.flatnonzero(arrays["feature"][nodes] >= 0)):
        forks = nodes[rows]
        excess = features[rows, arrays["feature"][forks]] - arrays["value"][forks]
        margins[rows] = np.minimum(margins[rows], np.abs(excess) / arrays["spreads"][forks])
        nodes[rows] = arrays["children"][forks, (excess > 0).astype(int)]
    sureness = np.log1p(np.where(np.isfinite(margins), margins, 0))
    return np.asarray(expit(logit(shares) + np.sign(shares - 0.5) * sureness))


def tree_arrays(estimators: Sequence[Any]) -> Arrays:
    """All nodes end to end. A leaf has `feature` −1, and its share of discharges as `value`;
    any other node goes to `children[0]` if its feature is at most `value`."""
    trees = [estimator.tree_ for estimator in estimators]
    roots = np.cumsum([0] + [tree.node_count for tree in trees[:-1]])
    children, values = [], []
    for tree, root in zip(trees, roots, strict=True):
        children.append(np.column_stack([tree.children_left, tree.children_right]) + root)
        shares = tree.value[:, 0, 1] / tree.value[:, 0].sum(axis=1)
        values.append(np.where(tree.feature < 0, shares, tree.threshold))
    return {
        "roots": roots.astype(np.int32),
        "feature": np.concatenate([np.maximum(t.feature, -1) for t in trees]).astype(np.int32),
        "children": np.concatenate(children).astype(np.int32),
        "value": np.concatenate(values).astype(np.float32),
    }


def forest_vote(arrays: Arrays, features: Floats) -> Floats:
    """The mean over the trees of the share of discharges in the leaf reached."""
    roots, feature, children, value = (arrays[k] for k in ("roots", "feature", "children", "value"))
    # The kernel checks no index, and a model file can hold anything.
    forks = np.flatnonzero(feature >= 0)
    sound = (
        children.shape == (len(feature), 2)
        and value.shape == feature.shape
        and feature.max() < features.shape[1]
        and 0 <= roots.min() <= roots.max() < len(feature)
        and children.max() < len(feature)
        and bool(np.all(children[forks] > forks[:, None]))
    )
    if not sound:
        raise ValueError("damaged trees")
    roots, feature, children = (a.astype(np.int32, copy=False) for a in (roots, feature, children))
    return _walk(roots, feature, children, value, np.ascontiguousarray(features, np.float32))


@kernel
def _walk(roots: Ints, feature: Ints, children: Ints, value: Floats, rows: Floats) -> Floats:
    total = np.zeros(len(rows))
    for root in roots:
        for row in range(len(rows)):
            node = root
            while feature[node] >= 0:
                node = children[node, int(rows[row, feature[node]] > value[node])]
            total[row] += value[node]
    return total / len(roots)
