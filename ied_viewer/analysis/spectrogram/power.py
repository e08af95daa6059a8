"""Power by frequency and time, read a block at a time."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band
from ied_viewer.analysis.spectrogram.sides import Sides
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.recording import Recording, Span
from ied_viewer.recording.windows import Reader

HIGHEST_HERTZ = 20
_RATE, _WINDOW_SECONDS = 64, 4
_BAND = Band(low=0.5)
_WINDOW = _RATE * _WINDOW_SECONDS
_BINS = HIGHEST_HERTZ * _WINDOW_SECONDS
FREQUENCIES = np.arange(1, _BINS + 1) / _WINDOW_SECONDS
_MOST_COLUMNS = 2400
# Few enough that a block is over in milliseconds, should the reader turn a page meanwhile.
_VALUES_PER_BLOCK = 400_000
_LEAST_BLOCK_SECONDS = 16
_FLAT = 1e-6  # µV²/Hz
_TAPER = np.hanning(_WINDOW + 1)[:-1].astype(np.float32)
_TO_DENSITY = 2 / (_RATE * float(np.square(_TAPER).sum()))


@dataclass(frozen=True, eq=False)
class Spectrogram:
    """`decibels` is sides × columns × `FREQUENCIES`, against 1 µV²/Hz.

    It is NaN in gaps, on a side without traces, and where `fill` has not yet been.
    """

    sides: Sides
    column_seconds: int
    decibels: Floats

    @classmethod
    def blank(cls, recording: Recording, sides: Sides) -> Self:
        seconds = math.ceil(recording.duration / _MOST_COLUMNS)
        seconds += seconds % 2 if seconds > 1 else 0  # so that each holds as many windows
        shape = len(sides.each), math.ceil(recording.duration / seconds), _BINS
        return cls(sides, seconds, np.full(shape, np.nan, np.float32))

    def fill(self, recording: Recording, progress: Progress = SILENT) -> None:
        """In time order, so that another thread can show it meanwhile."""
        traces = [trace for side in self.sides.each for trace in side.traces]
        names = list(dict.fromkeys(c.name for trace in traces for c in trace.own_channels))
        reader = Reader(recording, names, _BAND, _RATE)
        hop = min(self.column_seconds, _WINDOW_SECONDS // 2)
        seconds = _VALUES_PER_BLOCK / sum(channel.rate for channel in reader.channels)
        step = round(max(seconds, _LEAST_BLOCK_SECONDS) / hop)
        sums = np.zeros_like(self.decibels)
        counts = np.zeros(sums.shape[1])
        for span in recording.spans:
            middles = _middles(span, hop)
            for times in np.split(middles, range(step, len(middles), step)):
                progress(times[0] / recording.duration)
                columns = (times // self.column_seconds).astype(int)
                touched, firsts, added = np.unique(columns, return_index=True, return_counts=True)
                sums[:, touched] += np.add.reduceat(self._power(reader, span, times), firsts, 1)
                counts[touched] += added
                mean = sums[:, touched] / counts[touched, None]
                self.decibels[:, touched] = 10 * np.log10(np.maximum(mean, _FLAT))
        progress(1.0)

    def _power(self, reader: Reader, span: Span, times: Floats) -> Floats:
        """Sides × times × frequencies, in µV²/Hz."""
        firsts = np.round((times - span.start) * reader.rate).astype(int) - _WINDOW // 2
        data = reader.read_samples(span, int(firsts[0]), int(firsts[-1]) + _WINDOW).data
        rows = dict(zip(reader.channels, data, strict=True))
        power = np.full((len(self.sides.each), len(times), _BINS), np.nan, np.float32)
        for side, result in zip(self.sides.each, power, strict=True):
            if side.traces:
                signals = [rows[t.active] - sum(rows[c] for c in t.references) for t in side.traces]
                windows = sliding_window_view(np.array(signals), _WINDOW, 1)[:, firsts - firsts[0]]
                spectra = fft.rfft(windows * _TAPER)[..., 1 : _BINS + 1]
                result[:] = np.square(np.abs(spectra)).mean(axis=0) * _TO_DENSITY
        return power


def _middles(span: Span, hop: int) -> Floats:
    """Of its windows, on the columns' grid. A span that is too short for that has one."""
    grid = np.arange(math.ceil(span.start / hop - 0.5), math.ceil(span.stop / hop - 0.5)) + 0.5
    return grid * hop if len(grid) else np.array([(span.start + span.stop) / 2])
