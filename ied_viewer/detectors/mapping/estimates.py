"""A model's estimate of the intracranial channels, as a recording that is computed on demand."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.learning.settings import Shape
from ied_viewer.detectors.learning.step1_reading.signal import Signal
from ied_viewer.detectors.mapping.base import Translation, Translator
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.run import detector_for
from ied_viewer.errors import IedViewerError
from ied_viewer.recording import Channel, ChannelType, Recording

_HOP = 32
_BATCH = 256


@dataclass(frozen=True)
class _EstimateSource:
    """Blends overlapping segments on a grid fixed to each span, so that no window has a seam."""

    signal: Signal
    translate: Translation
    shape: Shape
    names: Sequence[str]

    def read(self, names: Sequence[str], first: int, last: int) -> Floats:
        spans, rate = self.signal.recording.spans, self.signal.reader.rate
        after = bisect_right(spans, (first + last) / 2, key=lambda span: round(span.stored * rate))
        span = spans[max(after - 1, 0)]
        first, last = (sample - round(span.stored * rate) for sample in (first, last))
        length = self.shape.length
        starts = np.arange(first // _HOP * _HOP - length + _HOP, last, _HOP)
        origin, end = int(starts[0]), int(starts[-1]) + length
        stretch = self.signal.read(span, span.start + origin / rate, span.start + end / rate)
        taper = np.hanning(length + 1)[:-1].astype(np.float32) * (2 * _HOP / length)
        blended = np.zeros((len(self.names), end - origin), np.float32)
        for batch in np.split(starts - origin, range(_BATCH, len(starts), _BATCH)):
            estimates = self.translate(stretch.cut(stretch.core.start + batch, 0, length)) * taper
            for start, estimate in zip(batch, estimates, strict=True):
                blended[:, start : start + length] += estimate
        return blended[[self.names.index(name) for name in names], first - origin : last - origin]


def estimate_intracranial(recording: Recording, model: Model) -> Recording:
    """Only the estimated channels, under their true names. It reads scalp channels alone."""
    detector = detector_for(model)
    if not isinstance(detector, Translator):
        raise IedViewerError(
            f"{model.detector} makes no estimate of intracranial traces. "
            "Use a model of unet-cgan, vae-cgan, aae, asae or least-squares."
        )
    shape = detector.shape
    try:
        names = [str(name) for name in model.arrays["estimated_channels"]]
        reference = model.arrays["reference"].astype(np.float32)
        translate = detector.translation(model.arrays)
        trial = reference @ np.zeros((1, len(model.channels), shape.length), np.float32)
        translate(trial).reshape(len(names), shape.length)
    except (KeyError, IndexError, ValueError, TypeError) as error:
        raise IedViewerError(f"This {model.detector} model is damaged. Train it again.") from error
    signal = Signal(recording, model.channels, reference, detector.parameters, shape)
    kind, rate = ChannelType.INTRACRANIAL, signal.reader.rate
    return Recording(
        source=_EstimateSource(signal, translate, shape, names),
        channels=tuple(
            Channel(name=name, label=name, type=kind, rate=rate, estimated=True) for name in names
        ),
        spans=recording.spans,
        start=recording.start,
    )
