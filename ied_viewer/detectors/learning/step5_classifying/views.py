"""A view is one set of features of a segment, with a selection and a classifier of its own."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Bools, Floats, Ints
from ied_viewer.algorithms.segment_features import fisher_scores, flatten
from ied_viewer.detectors.learning.step3_examples.segments import Examples, join
from ied_viewer.detectors.learning.step5_classifying.classifiers import CLASSIFIERS
from ied_viewer.progress import SILENT, Progress

Features = Callable[[Floats, Arrays], Floats]

_BATCH = 128
_VALUES_TO_RANK = 6_000_000


def _best_by_fisher_score(features: Floats, labels: Bools, count: int) -> Ints:
    return np.argsort(-fisher_scores(features, labels))[:count]


@dataclass(frozen=True)
class View:
    """Each function takes n × channels × samples and the decomposition, and gives n × features.

    `features` are the method's own, and `choose` picks among them. `selected` computes some
    of their columns alone, where that is quicker. `extra` features are always kept.
    """

    name: str
    features: Features
    extra: Features | None = None
    selected: Callable[[Floats, Arrays, Ints], Floats] | None = None
    choose: Callable[[Floats, Bools, int], Ints] = _best_by_fisher_score

    def fit(
        self,
        examples: Examples,
        learnt: Arrays,
        classifier: str,
        keep: int,
        progress: Progress = SILENT,
    ) -> Arrays:
        """The selection and the classifier, as arrays whose names start with the view's."""
        arrays = {}
        width = self.features(examples.segments[:1], learnt).shape[1]
        if 0 < keep < width:
            each = max(_VALUES_TO_RANK // width // 2, 50)
            classes = [examples[examples.labels == label].at_most(each) for label in (False, True)]
            sample, step = join(classes), progress.part(0, 0.3)
            ranked = _in_batches(lambda s: self.features(s, learnt), sample.segments, step)
            arrays["selected"] = np.sort(self.choose(ranked, sample.labels, keep)).astype(np.int32)
        features = _in_batches(
            lambda segments: self._describe(segments, learnt, arrays.get("selected")),
            examples.segments,
            progress.part(0.3, 0.5),
        )
        arrays |= CLASSIFIERS[classifier].fit(features, examples.labels, progress.part(0.5, 1))
        return with_prefix(self.name, arrays)

    def confidence(self, segments: Floats, learnt: Arrays, classifier: str) -> Floats:
        """`learnt` holds the decomposition and what `fit` returned."""
        own = without_prefix(self.name, learnt)
        return CLASSIFIERS[classifier].confidence(own, self.describe(segments, learnt))

    def describe(self, segments: Floats, learnt: Arrays) -> Floats:
        """The features that the fitted classifier sees."""
        return self._describe(segments, learnt, learnt.get(f"{self.name}.selected"))

    def _describe(self, segments: Floats, learnt: Arrays, selected: Ints | None) -> Floats:
        if selected is None:
            main = self.features(segments, learnt)
        elif self.selected:
            main = self.selected(segments, learnt, selected)
        else:
            main = self.features(segments, learnt)[:, selected]
        return flatten(main, self.extra(segments, learnt)) if self.extra else main


def with_prefix(prefix: str, arrays: Arrays) -> Arrays:
    return {f"{prefix}.{name}": array for name, array in arrays.items()}


def without_prefix(prefix: str, arrays: Arrays) -> Arrays:
    """The arrays that `with_prefix` named."""
    start = f"{prefix}."
    return {name.removeprefix(start): a for name, a in arrays.items() if name.startswith(start)}


def _in_batches(work: Callable[[Floats], Floats], segments: Floats, progress: Progress) -> Floats:
    parts = []
    for first in range(0, len(segments), _BATCH):
        progress(first / len(segments))
        parts.append(work(segments[first : first + _BATCH]))
    return np.concatenate(parts)
