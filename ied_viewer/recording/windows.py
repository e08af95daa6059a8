"""Filtered windows of a recording, the same wherever their edges fall."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band, fast_length, filter_and_resample, resampling_ratio
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.channel import Channel
from ied_viewer.recording.recording import Recording, Span

_SEGMENT_BATCH_SECONDS = 30.0


@dataclass(frozen=True)
class Window:
    """Float32 microvolts, channels × samples. `start` is the time of the first sample."""

    data: Floats
    rate: float
    start: float

    @property
    def times(self) -> Floats:
        return self.start + np.arange(self.data.shape[1]) / self.rate


class Reader:
    """Reads some channels filtered and resampled, on a grid fixed to each span's start.

    `rate` defaults to that of the fastest channel. From an odd rate such as 999.412 Hz the
    result can be 0.1% off the rate asked for, so take times from the reader's own `rate`.
    """

    def __init__(
        self, recording: Recording, names: Sequence[str], band: Band, rate: float | None = None
    ) -> None:
        self.recording = recording
        self.channels = recording.require_channels(names)
        self.band = band
        fastest = max(channel.rate for channel in self.channels)
        self._asked_rate = rate or fastest
        self.rate = fastest * float(resampling_ratio(fastest, self._asked_rate))

    def read(self, start: float, stop: float) -> Window:
        """A window of the span that holds its middle, mirrored where it overhangs."""
        span = self.recording.span_at((start + stop) / 2)
        first = round((start - span.start) * self.rate)
        return self.read_samples(span, first, first + max(round((stop - start) * self.rate), 1))

    def read_samples(self, span: Span, first: int, last: int) -> Window:
        """Samples `first` to `last`, counted at the reader's rate from the span's start."""
        rates = {channel.rate for channel in self.channels}
        if len(rates) == 1:
            data = self._read_group(self.channels, span, first, last)
        else:
            data = np.empty((len(self.channels), last - first), np.float32)
            for rate in rates:
                rows = [row for row, c in enumerate(self.channels) if c.rate == rate]
                data[rows] = self._read_group([self.channels[r] for r in rows], span, first, last)
        return Window(data, self.rate, span.start + first / self.rate)

    def segments(
        self, times: Sequence[float] | Floats, before: int, after: int, progress: Progress = SILENT
    ) -> Floats:
        """Times × channels × (`before` + `after`) samples; each time is at index `before`."""
        moments = np.asarray(times, float)
        result = np.empty((len(moments), len(self.channels), before + after), np.float32)
        order = np.argsort(moments)
        ordered = moments[order]
        done = 0
        while done < len(order):
            progress(done / len(order))
            span = self.recording.span_at(ordered[done])
            end = min(ordered[done] + _SEGMENT_BATCH_SECONDS, span.stop)
            batch = order[done : max(int(np.searchsorted(ordered, end)), done + 1)]
            centres = np.round((moments[batch] - span.start) * self.rate).astype(int)
            data = self.read_samples(span, int(centres[0]) - before, int(centres[-1]) + after).data
            for index, offset in zip(batch, centres - centres[0], strict=True):
                result[index] = data[:, offset : offset + before + after]
            done += len(batch)
        return result

    def _read_group(self, group: list[Channel], span: Span, first: int, last: int) -> Floats:
        native = group[0].rate
        ratio = resampling_ratio(native, self._asked_rate)
        if ratio == 1 and native == self.rate and self.band == Band():
            return self.recording.read_span(group, span, first, last)
        pad = self.band.settling_seconds + 8 / native
        step = ratio.denominator
        low = math.floor((first / self.rate - pad) * native / step) * step
        length = fast_length(math.ceil((last / self.rate + pad) * native) - low, ratio)
        stored = self.recording.read_span(group, span, low, low + length)
        data = filter_and_resample(stored, native, self.band, ratio)
        origin, rate = int(low * ratio), native * float(ratio)
        if math.isclose(rate, self.rate, rel_tol=1e-12):
            return data[:, first - origin : last - origin]
        wanted = np.arange(first, last) * (rate / self.rate) - origin
        grid = np.arange(data.shape[1])
        return np.array([np.interp(wanted, grid, row) for row in data], np.float32)
