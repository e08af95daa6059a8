"""NNMF of line length."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.detectors.factors import Factors
from ied_viewer.detectors.learning.step5_classifying.classifiers import CLASSIFIERS
from ied_viewer.detectors.nnmf.fit import factorise, has_heavy_tail, threshold_of
from ied_viewer.detectors.nnmf.peaks import confidence_of
from ied_viewer.detectors.nnmf.screening import activations
from ied_viewer.detectors.nnmf.transform import (
    FRAME_RATE,
    MARGIN_SECONDS,
    averaged_groups,
    band_and_hop,
    frames_of,
    local_maxima,
    rereference,
)
from ied_viewer.estimators.base import Estimator
from ied_viewer.estimators.epochs import channels_named
from ied_viewer.estimators.labels import Labels
from ied_viewer.estimators.peak import around_peak
from ied_viewer.estimators.scaling import Scaling, background_levels
from ied_viewer.progress import SILENT
from ied_viewer.recording.channel import ChannelType

_FRAMES_EACH_WAY = 20
_PEAK_FRAMES = 3
_LEAST_TRANSIENT = 1.0
# Without a background, or anything that exceeds it, only plain line length is left.
_SHORTEST_WITH_BACKGROUND = 0.4
# The detector works in microvolts, and tells a flat channel by them.
_BACKGROUND_MICROVOLTS = 10.0
_CLASSIFIER = CLASSIFIERS["svm"]


@dataclass(eq=False, repr=False, kw_only=True)
class NNMF(Estimator):
    """Non-negative factorisation of line length, V ≈ WH (Baud et al., Neurosurgery 2017).

    W is fitted without labels, and an epoch's features are the heights of H at its peak. Given
    `y`, a linear SVM classifies those. Without, class 1 is where a basis with a heavy-tailed
    activation passes its threshold.

    Parameters
    ----------
    sfreq : float | None
        The sampling rate in Hz. Epochs bring their own.
    preset : "default" | "paper"
        Gives every setting that is None.
    peak : int | None
        The sample of the peak in each epoch. None finds it.
    pos_label : object
        The label of a discharge. None takes 1 against 0 or −1, or the class that stands out.
    rank
        The number of bases; 0 chooses.

    Attributes
    ----------
    spatial_factors_ : channels × bases
        W, with each column peaking at 1. The basis most active at the peak comes first.
    thresholds_ : bases
        On the scale of the features.
    """

    _detector = "nnmf"

    rank: int | None = None

    def fit(self, X: Any, y: Any = None) -> Self:
        """`X` is mne.Epochs, or epochs × channels × samples in any unit. `y` is optional."""
        if y is not None:
            return super().fit(X, y)
        epochs = self._begin(X)
        self._take(epochs, Labels(np.array([0, 1]), 1, np.ones(len(epochs), bool)))
        self._learn(epochs, None)
        return self._end()

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = False
        return tags

    def _learn(self, epochs: Floats, is_discharge: Bools | None) -> None:
        deep = self._layout.intracranial or [False] * self._layout.channels
        self._scalp = ~np.array(deep)
        named = zip(channels_named(self._names(None), deep), self._scalp, strict=True)
        self._averaged = averaged_groups(
            [replace(c, type=ChannelType.SCALP) if scalp else c for c, scalp in named]
        )
        long_enough = self._layout.samples >= _SHORTEST_WITH_BACKGROUND * self._layout.sfreq
        self._relative = self._method.parameters.relative and long_enough
        values, levels, centre = self._line_length(epochs)
        if self._relative and np.linalg.norm(values, axis=1).max() <= _LEAST_TRANSIENT:
            self._relative = False
            values, levels, centre = self._line_length(epochs)
        relative, self._scaling = self._relative, Scaling.fit(levels, relative=False)
        values = values if relative else self._scaling(values, levels)
        frames = np.hstack(list(values))
        transients = local_maxima(np.linalg.norm(frames, axis=0), _LEAST_TRANSIENT, slice(0, None))
        parameters = replace(self._method.parameters, relative=relative)
        weights = factorise(frames[:, transients] if relative else frames, parameters)
        heights = self._heights(weights, values, centre)
        order = np.argsort(-heights.mean(axis=0))
        self._weights, heights = weights[:, order], heights[:, order]
        traces, is_scalp = activations(self._weights, frames, relative), self._scalp.all()
        self.thresholds_ = np.array([threshold_of(t, bool(is_scalp), relative) for t in traces])
        pairs = zip(traces, self.thresholds_, strict=True)
        self._chosen = np.array([has_heavy_tail(*pair, relative) for pair in pairs])
        self._svm = None
        if is_discharge is not None:
            self._svm = _CLASSIFIER.fit(self._compressed(heights), is_discharge, SILENT)
        self._show(Factors.of_arrays("nnmf", {"spatial_factors": self._weights}, FRAME_RATE, 0))

    def _features(self, epochs: Floats) -> Floats:
        values, levels, centre = self._line_length(epochs)
        values = values if self._relative else self._scaling(values, levels)
        return self._heights(self._weights, values, centre)

    def _confidence(self, epochs: Floats) -> Floats:
        heights = self._features(epochs)
        if self._svm:
            return _CLASSIFIER.confidence(self._svm, self._compressed(heights))
        return confidence_of((heights / self.thresholds_ * self._chosen).max(axis=1))

    def _compressed(self, heights: Floats) -> Floats:
        return np.asarray(np.log1p(heights / self.thresholds_))

    def _heights(self, weights: Floats, values: Floats, centre: int) -> Floats:
        """Epochs × bases: the greatest of H within 60 ms of the peak."""
        near = values[..., max(centre - _PEAK_FRAMES, 0) : centre + _PEAK_FRAMES + 1]
        traces = activations(weights, np.hstack(list(near)), self._relative)
        return np.asarray(traces.reshape(len(traces), len(near), -1).max(axis=2).T)

    def _line_length(self, epochs: Floats) -> tuple[Floats, Floats, int]:
        """V as epochs × channels × frames, the background's levels, and the frame of the peak."""
        band, hop = band_and_hop(self._relative)
        middle, rate = round(MARGIN_SECONDS * FRAME_RATE) + _FRAMES_EACH_WAY, hop * FRAME_RATE
        parts, levels = [], []
        batches = around_peak(epochs, self._layout.sfreq, self.peak_, band, rate, middle * hop)
        for signal, recorded in batches:
            first = max(-(-recorded.start // hop), middle - _FRAMES_EACH_WAY)
            last = min(recorded.stop // hop, middle + _FRAMES_EACH_WAY)
            levels.append(level := background_levels(signal, recorded, rate))
            if self._relative:
                each_epoch = Scaling(np.ones(level.shape[1]), relative=True)
                scaled = _BACKGROUND_MICROVOLTS * each_epoch(signal, level)
                signal = np.array([rereference(epoch, self._averaged, hop) for epoch in scaled])
            rows, scalp = signal.reshape(-1, signal.shape[2]), np.tile(self._scalp, len(signal))
            values = frames_of(rows, scalp, self._relative).values[:, first:last]
            parts.append(values.reshape(*signal.shape[:2], -1).copy())
        return np.concatenate(parts), np.concatenate(levels), middle - first
