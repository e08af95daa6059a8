"""The signal that learners see: filtered, referenced and measured against its background."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.detectors.learning.settings import LearningParameters, Shape
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording, Span
from ied_viewer.recording.blocks import Block, map_blocks
from ied_viewer.recording.windows import Reader

T = TypeVar("T")

_SHARPNESS_SECONDS = 0.03
_EPOCH_SECONDS = 0.5
_BACKGROUND_EPOCHS = 6
# Segments and the search for a stronger neighbour reach up to 2 s beyond the core.
_MARGIN_EPOCHS = _BACKGROUND_EPOCHS + 4
_BATCH_SECONDS = 30.0
_QUIETEST_MICROVOLTS = 0.05


def sharpness(signal: Floats, rate: float) -> Floats:
    """Each sample less the mean of those 30 ms to either side, along the last axis."""
    lag = round(_SHARPNESS_SECONDS * rate)
    result = np.zeros_like(signal)
    inner = result[..., lag:-lag]
    np.add(signal[..., : -2 * lag], signal[..., 2 * lag :], out=inner)
    inner *= -0.5
    inner += signal[..., lag:-lag]
    return result


def sharpness_at(segments: Floats, index: int, rate: float) -> Floats:
    """`sharpness` at one sample."""
    lag = round(_SHARPNESS_SECONDS * rate)
    return segments[..., index] - (segments[..., index - lag] + segments[..., index + lag]) / 2


@dataclass(frozen=True)
class Stretch(Block):
    """A block in the learner's units. `gains` (channels × epochs) turn those into microvolts."""

    gains: Floats

    def cut(self, samples: Ints, before: int, after: int) -> Floats:
        """Samples × channels × (`before` + `after`)."""
        windows = sliding_window_view(self.data, before + after, axis=1).transpose(1, 0, 2)
        return np.ascontiguousarray(windows[samples - before])

    def gains_at(self, samples: Ints) -> Floats:
        """Samples × channels."""
        return self.gains[:, samples * self.gains.shape[1] // self.data.shape[1]].T


class Signal:
    """Reads one recording for a learner. Values do not depend on where a read starts."""

    def __init__(
        self,
        recording: Recording,
        channels: Sequence[str],
        reference: Floats,
        parameters: LearningParameters,
        shape: Shape,
    ) -> None:
        self.recording = recording
        self.reader = Reader(recording, channels, parameters.band, shape.rate)
        self._reference = reference
        self._parameters = parameters
        self._rate = shape.rate
        self._epoch = shape.samples(_EPOCH_SECONDS)
        self._bad = np.array([channel.bad for channel in self.reader.channels])

    def map(
        self, work: Callable[[Stretch], T], seconds: float | None, progress: Progress
    ) -> Iterator[T]:
        """Yield `work(stretch)` over the whole recording, in time order, `seconds` at a time."""
        return map_blocks(
            lambda block: work(self._prepare(block)),
            self.reader,
            # One more epoch, since a span's last block ends within one.
            margin=(_MARGIN_EPOCHS + 0.5) * _EPOCH_SECONDS,
            seconds=seconds,
            align=self._epoch,
            progress=progress,
        )

    def read(self, span: Span, start: float, stop: float) -> Stretch:
        """A stretch whose core runs from `start` to `stop` seconds, within `span`."""
        first, last = (round((time - span.start) * self.reader.rate) for time in (start, stop))
        low = (first // self._epoch - _MARGIN_EPOCHS) * self._epoch
        high = (math.ceil(last / self._epoch) + _MARGIN_EPOCHS) * self._epoch
        window = self.reader.read_samples(span, low, high)
        core = slice(first - low, last - low)
        return self._prepare(Block(window.data, window.rate, window.start, core))

    def around(
        self, times: Floats, progress: Progress = SILENT
    ) -> Iterator[tuple[Ints, Stretch, Ints]]:
        """For each group of nearby times: their indices, a stretch, and their samples in it."""

        def place(index: int) -> tuple[Span, float]:
            return self.recording.span_at(times[index]), times[index] // _BATCH_SECONDS

        done = 0
        for (span, _), indices in groupby(np.argsort(times).tolist(), place):
            progress(done / len(times))
            batch = np.array(list(indices))
            stretch = self.read(span, times[batch[0]], times[batch[-1]])
            samples = np.round((times[batch] - stretch.start) * stretch.rate).astype(int)
            yield batch, stretch, samples
            done += len(batch)

    def segments(
        self, times: Floats, before: int, after: int, progress: Progress = SILENT
    ) -> Floats:
        """Times × channels × (`before` + `after`)."""
        result = np.empty((len(times), len(self._reference), before + after), np.float32)
        for batch, stretch, samples in self.around(times, progress):
            result[batch] = stretch.cut(samples, before, after)
        return result

    def _prepare(self, block: Block) -> Stretch:
        epochs = block.data.shape[1] // self._epoch
        data = block.data[:, : epochs * self._epoch]
        if self._bad.any() and not self._bad.all():
            data[self._bad] = data[~self._bad].mean(axis=0)
        data = self._parameters.corrected(self._reference @ data, self._rate)
        data[self._bad] = 0
        gains = np.ones((len(data), epochs), np.float32)
        if self._parameters.relative:
            gains = self._background(data)
            data.reshape(len(data), epochs, -1)[...] /= gains[..., None]
        return Stretch(data, block.rate, block.start, block.core, gains)

    def _background(self, data: Floats) -> Floats:
        """Channels × epochs: the median, over 6.5 s, of each epoch's mean sharpness."""
        size = np.abs(sharpness(data, self._rate)).reshape(len(data), -1, self._epoch).mean(axis=2)
        padded = np.pad(size, ((0, 0), (_BACKGROUND_EPOCHS,) * 2), mode="reflect")
        nearby = sliding_window_view(padded, 2 * _BACKGROUND_EPOCHS + 1, axis=1)
        levels = np.sort(nearby, axis=2)[..., _BACKGROUND_EPOCHS]
        # A nearly flat channel must not be magnified until it leads.
        floor = np.maximum(0.25 * np.median(levels, axis=0), _QUIETEST_MICROVOLTS)
        background: Floats = np.maximum(levels, floor)
        return background
