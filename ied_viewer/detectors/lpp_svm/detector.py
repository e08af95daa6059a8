"""The LPP + SVM detector."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.algorithms.lpp import intrinsic_dimension, lpp, patterns
from ied_viewer.algorithms.segment_features import flatten, lengths, unit
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.segment_detector import Learner
from ied_viewer.detectors.learning.step1_reading.signal import sharpness, sharpness_at
from ied_viewer.detectors.learning.step2_candidates.foci import focus_fields, spatial_filters
from ied_viewer.detectors.learning.step2_candidates.stages import (
    Stage,
    peak_fields,
    threshold_for,
    within_reach,
)
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step5_classifying.classifiers import CLASSIFIERS
from ied_viewer.detectors.learning.step5_classifying.views import View, without_prefix
from ied_viewer.detectors.lpp_svm import traces
from ied_viewer.detectors.lpp_svm.neighbours import confirmed, neighbouring
from ied_viewer.detectors.parameters import option
from ied_viewer.progress import Progress
from ied_viewer.recording import Channel

_SHAPE = settings.Shape(rate=100.0, before=10, after=21)
# Weights that make a unit of each extra feature count like one of the embedding.
_FIELD_WEIGHT = 10.0
_SIZE_WEIGHT = 3.0


@dataclass(frozen=True, kw_only=True)
class LppSvmParameters(settings.LearningParameters):
    low: float = settings.low_option(paper=0.0)
    high: float = settings.high_option(paper=100.0)
    negatives: str = settings.negatives_option(paper="all-candidates")
    classifier: str = settings.classifier_option(default="rbf-svm", paper="rbf-svm")
    foci: int = option(12, "Most foci, each with a trace of its own", limits=(1, 32), paper=1)
    trace_channels: int = option(
        0,
        "Channels averaged into a trace; 0 weighs all against the background",
        limits=(0, 32),
        paper=2,
    )
    dimensions: int = option(0, "Dimensions of the embedding; 0 to estimate", limits=(0, 31))
    multichannel: bool = option(
        False, "Search each channel alone, and need two neighbours within 20 ms"
    )
    baseline: bool = option(
        False, "Take the signal's running mean away, in place of each waveform's own", paper=True
    )

    def corrected(self, signal: Floats, rate: float) -> Floats:
        return traces.remove_baseline(signal, rate) if self.baseline else signal


class LppSvm(Learner[LppSvmParameters]):
    """Classifies the waveform of each candidate on the trace of its focus."""

    parameter_type = LppSvmParameters
    shape = _SHAPE
    odds = 0.2

    def fit_stage(self, marked: Floats, background: Floats, channels: Sequence[Channel]) -> Stage:
        fields = peak_fields(marked, _SHAPE)
        arrays: Arrays
        if self.parameters.multichannel:
            arrays = _single_channels(fields, channels)
        else:
            foci = focus_fields(fields, self.parameters.foci)
            if count := self.parameters.trace_channels:
                weights = traces.mean_of_best(foci, count)
            else:
                weights = spatial_filters(foci.T, sharpness(background, _SHAPE.rate)).T
            heights = within_reach(sharpness(weights @ marked, _SHAPE.rate), _SHAPE).max(axis=2)
            kept = traces.needed_foci(heights, (fields @ foci.T).argmax(axis=1))
            # Discharges point down on every trace.
            arrays = {"weights": -weights[kept], "fields": foci[kept]}
        if self.parameters.relative:
            arrays["threshold"] = threshold_for(self.load_stage(arrays), marked, background)
        else:
            arrays["limits"] = traces.PUBLISHED_LIMITS
        return self.load_stage(arrays)

    def load_stage(self, arrays: Arrays) -> Stage:
        return traces.FocusTraces(_SHAPE, arrays, self.parameters.baseline)

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        stage = material.stage.arrays
        waveforms = self._normalise(leading_waveforms(material.examples.segments, stage["weights"]))
        mean = waveforms.mean(axis=0)
        dimensions = self.parameters.dimensions or intrinsic_dimension(waveforms)
        progress(0.5)
        filters = self.embedding(waveforms - mean, dimensions)
        learnt = {
            "mean_waveform": mean,
            "temporal_factors": filters.astype(np.float32),
            "temporal_patterns": patterns(waveforms - mean, filters).astype(np.float32),
        }
        return learnt | ({"spatial_factors": stage["fields"].T} if "fields" in stage else {})

    def embedding(self, waveforms: Floats, dimensions: int) -> Floats:
        """A, samples × dimensions, for centred waveforms in rows."""
        return lpp(waveforms, dimensions)

    def views(self) -> Sequence[View]:
        return [View("lpp", self._features)]

    def classify(self, segments: Floats, learnt: Arrays) -> Floats:
        if not self.parameters.multichannel:
            return super().classify(segments, learnt)
        svm, arrays = CLASSIFIERS[self.parameters.classifier], without_prefix("lpp", learnt)
        return confirmed(
            learnt["candidates.weights"] @ segments,
            _SHAPE.before,
            learnt["candidates.neighbours"],
            lambda waveforms: svm.confidence(arrays, self._embed(waveforms, learnt)),
        )

    def _features(self, segments: Floats, learnt: Arrays) -> Floats:
        embedded = self._embed(leading_waveforms(segments, learnt["candidates.weights"]), learnt)
        if self.parameters.multichannel or not self.parameters.extra_features:
            return embedded
        field = unit(sharpness_at(segments, _SHAPE.before, _SHAPE.rate))
        return flatten(embedded, _FIELD_WEIGHT * (field @ learnt["spatial_factors"]).max(axis=1))

    def _embed(self, waveforms: Floats, learnt: Arrays) -> Floats:
        """Y = X A (equation 3)."""
        embedded = (self._normalise(waveforms) - learnt["mean_waveform"]) @ learnt[
            "temporal_factors"
        ]
        if not self.parameters.extra_features:
            return flatten(embedded)
        return flatten(embedded, _SIZE_WEIGHT * np.log(lengths(waveforms) + 1e-3))

    def _normalise(self, waveforms: Floats) -> Floats:
        """Where size is a feature of its own, the embedding sees the shape alone."""
        if not self.parameters.baseline:
            waveforms = waveforms - waveforms.mean(axis=1, keepdims=True)
        return unit(waveforms) if self.parameters.extra_features else waveforms


def leading_waveforms(segments: Floats, weights: Floats) -> Floats:
    """Of the traces that `weights` make of each segment, the one with the sharpest trough."""
    all_traces = weights @ segments
    deepest = sharpness_at(all_traces, _SHAPE.before, _SHAPE.rate).argmin(axis=1)
    waveforms: Floats = all_traces[np.arange(len(all_traces)), deepest]
    return waveforms


def _single_channels(fields: Floats, channels: Sequence[Channel]) -> Arrays:
    """A trace for each channel in the marks' polarity; in both, where phases can reverse."""
    peaks = fields[np.arange(len(fields)), np.abs(fields).argmax(axis=1)]
    upward = np.mean(peaks > 0)
    reverses = any("-" in channel.name for channel in channels) or 0.2 < upward < 0.8
    signs = [1, -1] if reverses else [-1 if upward > 0.5 else 1]
    return {
        "weights": np.vstack([sign * np.eye(len(channels), dtype=np.float32) for sign in signs]),
        "neighbours": np.tile(neighbouring(channels), (len(signs), len(signs))),
    }
