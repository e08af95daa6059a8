"""The estimators whose detectors classify segments."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.algorithms.segment_features import flatten
from ied_viewer.detectors.factors import Factors
from ied_viewer.detectors.learning.segment_detector import Learner
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.estimators.base import Estimator
from ied_viewer.estimators.peak import around_peak
from ied_viewer.estimators.scaling import Scaling, background_levels

# A segment, and the second beyond it that a baseline is taken from.
_REACH_SECONDS = 1.35
_BATCH = 256


@dataclass(eq=False, repr=False, kw_only=True)
class SegmentEstimator(Estimator):
    """Cuts the detector's segments from epochs, and leaves the rest to the detector."""

    low: float | None = None
    high: float | None = None
    classifier: str | None = None
    extra_features: bool | None = None

    @property
    def _learner(self) -> Learner[Any]:
        assert isinstance(self._method, Learner)
        return self._method

    def _fixed_settings(self) -> dict[str, Any]:
        return {"augment": False}

    def _learn(self, epochs: Floats, is_discharge: Bools, scores: Ints | None = None) -> None:
        learner, shape = self._learner, self._learner.shape
        segments, levels = self._cut(epochs)
        self._scaling = Scaling.fit(levels, learner.parameters.relative)
        segments, zeros = self._scaling(segments, levels), np.zeros(len(epochs), int)
        examples = Examples(
            segments, is_discharge, zeros if scores is None else scores, zeros, zeros.astype(float)
        )
        centred = segments[..., : 2 * shape.before]
        material = Material(
            stage=learner.fit_stage(centred[is_discharge], centred[~is_discharge], ()),
            examples=examples,
            copies=examples[:0],
            background=segments[~is_discharge],
            reference=np.eye(self._layout.channels),
        )
        self._learnt = learner.learn(material)
        self._show(Factors.of_arrays(learner.name, self._learnt, shape.rate, shape.before))
        self.times_ = self._factors.times.copy()
        self.temporal_factors_ = self._factors.temporal.copy()

    def _features(self, epochs: Floats) -> Floats:
        views = self._learner.views()
        return self._each(epochs, lambda s: flatten(*(v.describe(s, self._learnt) for v in views)))

    def _confidence(self, epochs: Floats) -> Floats:
        return self._each(epochs, lambda segments: self._learner.classify(segments, self._learnt))

    def _each(self, epochs: Floats, work: Callable[[Floats], Floats]) -> Floats:
        segments = self._segments(epochs)
        starts = range(0, len(segments), _BATCH)
        return np.concatenate([work(segments[first : first + _BATCH]) for first in starts])

    def _segments(self, epochs: Floats) -> Floats:
        return self._scaling(*self._cut(epochs))

    def _cut(self, epochs: Floats) -> tuple[Floats, Floats]:
        """Segments in the epochs' unit, which are 0 beyond an epoch's ends, and their levels."""
        parameters, shape = self._learner.parameters, self._learner.shape
        reach = shape.samples(_REACH_SECONDS)
        segments, levels = [], []
        for filtered, recorded in around_peak(
            epochs, self._layout.sfreq, self.peak_, parameters.band, shape.rate, reach
        ):
            signal = parameters.corrected(filtered, shape.rate)
            levels.append(background_levels(signal, recorded, shape.rate))
            signal[..., : recorded.start] = signal[..., recorded.stop :] = 0
            segments.append(signal[..., reach - shape.before : reach + shape.after].copy())
        return np.concatenate(segments), np.concatenate(levels)
