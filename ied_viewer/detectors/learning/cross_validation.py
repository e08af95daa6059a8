"""Choosing a setting by cross-validation within the training examples."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ied_viewer.algorithms.arrays import Arrays
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.learning.segment_detector import Learner
from ied_viewer.detectors.learning.step3_examples.segments import Examples, join
from ied_viewer.progress import Progress

_FOLDS = 5


def choose_by_cross_validation(
    learner: Learner[Any],
    examples: Examples,
    choices: Sequence[int],
    decompose: Callable[[Examples, int], Arrays],
    progress: Progress,
) -> int:
    """The first choice with the most right answers. Each fold refits everything."""
    classes = [examples[examples.labels == kind] for kind in (True, False)]
    folds = min(_FOLDS, *map(len, classes))
    fold_of = np.concatenate([np.arange(len(c)) % folds for c in classes])
    pool = join(classes)
    right = np.zeros(len(choices))
    for done, (fold, choice) in enumerate(np.ndindex(folds, len(choices))):
        progress(done / (folds * len(choices)))
        training, held_out = pool[fold_of != fold], pool[fold_of == fold]
        learnt = decompose(training, choices[choice])
        learnt |= learner.fit_views(training, learnt)
        called = learner.classify(held_out.segments, learnt) >= DEFAULT_THRESHOLD
        right[choice] += np.sum(called == held_out.labels)
    return choices[int(right.argmax())]
