"""The field and shape of marks, in a form in which two of them can be compared."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.filters import Band
from ied_viewer.analysis.maps import contact_of
from ied_viewer.analysis.signals import average_scalp, usable_channels
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Channel, ChannelType, Recording
from ied_viewer.recording.windows import Reader
from ied_viewer.review import Mark

BEFORE, AFTER = 14, 26
UNNAMED = -1
_RATE = 100.0
_BAND = Band(2.0, 35.0, (50.0, 60.0))
_EMPHASIS = 0.8
_SHRINKAGE = 0.5
_BACKGROUND_SAMPLES = 200
_CONTEXT = 200
_VALUES_PER_READ = 2_000_000
_SNAP = 6
_SHIFTS = range(-3, 4)
_TINY = 1e-9
# The spike says most about a discharge; far from it there is mostly background.
_TAPER = (0.3 + np.exp(-np.square(np.arange(-BEFORE, AFTER) / 8))).astype(np.float32)


@dataclass(frozen=True)
class Signatures:
    """`waves` is marks × channels × samples, each of length 1; `sizes` are the lengths before.

    `centres` are the times on which the waves are centred, within 60 ms of the marks.
    `rows` are those of the channels that the marks name, or `UNNAMED`. `shafts` number the
    shafts of those channels, and are `UNNAMED` on the scalp too.
    """

    waves: Floats
    sizes: Floats
    centres: Floats
    rows: Ints
    shafts: Ints

    def __len__(self) -> int:
        return len(self.sizes)


class Describer:
    """Whitens the EEG by its own background, so that alpha, blinks and drift count for little."""

    def __init__(self, recording: Recording, progress: Progress = SILENT) -> None:
        self.channels = usable_channels(recording)
        self.reader = Reader(recording, [channel.name for channel in self.channels], _BAND, _RATE)
        self._rows: dict[Channel | None, int] = {c: row for row, c in enumerate(self.channels)}
        depth = recording.eeg_channels(ChannelType.INTRACRANIAL)
        shafts = [contact_of(channel)[0] for channel in depth]
        self._shafts = {self._rows[c]: shafts.index(contact_of(c)[0]) for c in depth}
        times = _spread_over(recording)
        half = round(_RATE / 2)
        samples = self.reader.segments(times, half, half, progress.part(0, 0.5))
        self._whitener = _whitener(self._emphasised(samples))
        anywhere = [Mark(time) for time in times.tolist()]
        self.background = self.describe(anywhere, progress.part(0.5, 1)).waves

    def whiten(self, data: Floats) -> Floats:
        """(…, channels, samples), as the reader gives them."""
        return self._whitener @ self._emphasised(data)

    def describe(self, marks: Sequence[Mark], progress: Progress = SILENT) -> Signatures:
        times = np.array([mark.onset for mark in marks], float)
        read = np.empty((len(times), len(self.channels), BEFORE + AFTER + 2 * _SNAP), np.float32)
        order, step = np.argsort(times), max(_VALUES_PER_READ // (_CONTEXT * len(self.channels)), 1)
        for first in range(0, len(times), step):
            rows = order[first : first + step]
            part = progress.part(first / len(times), (first + len(rows)) / len(times))
            around = self.whiten(self.reader.segments(times[rows], _CONTEXT, _CONTEXT, part))
            read[rows] = _against_surroundings(around)
        named = np.array([self.row_of(mark.channel) for mark in marks], int)
        return self._signatures(read, times, named)

    def row_of(self, name: str) -> int:
        return self._rows.get(self.reader.recording.find_channel(name), UNNAMED)

    def _signatures(self, read: Floats, times: Floats, rows: Ints) -> Signatures:
        energy = np.square(np.square(read[:, :, BEFORE : BEFORE + 2 * _SNAP + 1])).sum(axis=1)
        centres = (energy @ np.arange(2 * _SNAP + 1) / (energy.sum(axis=1) + _TINY)).round()
        samples = centres.astype(int)[:, None, None] + np.arange(BEFORE + AFTER)
        waves = np.take_along_axis(read, samples, axis=2) * _TAPER
        # Weighting channels by their size quiets the many that hold only background.
        sizes = np.linalg.norm(waves, axis=2)
        waves *= (sizes / (sizes.max(axis=1, keepdims=True) + _TINY))[:, :, None]
        lengths = np.linalg.norm(waves, axis=(1, 2)) + _TINY
        moved = (centres - _SNAP) / self.reader.rate
        shafts = np.array([self._shafts.get(row, UNNAMED) for row in rows.tolist()], int)
        return Signatures(waves / lengths[:, None, None], lengths, times + moved, rows, shafts)

    def largest_channel(self, centres: Floats) -> str:
        """Where the average of these marks is largest, in microvolts."""
        average = self.reader.segments(centres, _SNAP, _SNAP).mean(axis=0)
        heights = np.ptp(average_scalp(average, self.channels), axis=1)
        return self.channels[int(heights.argmax())].name

    def _emphasised(self, data: Floats) -> Floats:
        result = average_scalp(np.nan_to_num(data), self.channels)
        result[..., 1:] -= _EMPHASIS * result[..., :-1]
        result[..., 0] = 0
        return result


def likeness(waves: Floats, others: Floats) -> Floats:
    """Waves × others: the cosine at the best shift."""
    best = np.zeros((len(waves), len(others)), np.float32)
    for shift in _SHIFTS:
        np.maximum(best, _flat(waves) @ _flat(_shifted(others, shift)).T, out=best)
    return best


def aligned(waves: Floats, model: Floats) -> Floats:
    """Each wave at the shift where it is most like `model`."""
    choices = np.array([_shifted(waves, shift) for shift in _SHIFTS])
    best = np.tensordot(choices, model).argmax(axis=0)
    result: Floats = choices[best, np.arange(len(waves))]
    return result


def _against_surroundings(around: Floats) -> Floats:
    """The middle of each stretch, with channels turned down that are noisy around it too."""
    middle = slice(_CONTEXT - BEFORE - _SNAP, _CONTEXT + AFTER + _SNAP)
    power = np.square(np.delete(around, middle, axis=2)).mean(axis=2, keepdims=True)
    result: Floats = around[:, :, middle] / np.sqrt(power + _SHRINKAGE)
    return result


def _shifted(waves: Floats, shift: int) -> Floats:
    return np.roll(waves, shift, axis=-1)  # what wraps round is tapered background


def _flat(waves: Floats) -> Floats:
    return waves.reshape(len(waves), waves.shape[1] * waves.shape[2])


def _spread_over(recording: Recording) -> Floats:
    ends = np.cumsum([0] + [span.stop - span.start for span in recording.spans])
    recorded = (np.arange(_BACKGROUND_SAMPLES) + 0.5) * ends[-1] / _BACKGROUND_SAMPLES
    spans = np.searchsorted(ends, recorded) - 1
    starts = np.array([span.start for span in recording.spans])
    result: Floats = starts[spans] + recorded - ends[spans]
    return result


def _whitener(samples: Floats) -> Floats:
    """(C + λI)^−½ of the quieter samples, after each channel is scaled to its usual size."""
    spreads = samples.std(axis=2)
    live = spreads.max(axis=1) > 1e-3  # a day may be half disconnected
    if not live.any():
        return np.eye(samples.shape[1], dtype=np.float32)
    usual = np.median(spreads[live], axis=0)
    usual = np.maximum(usual, 0.5 * np.median(usual) + 1e-3)
    scaled = samples[live] / usual[:, None]
    power = np.square(scaled).mean(axis=(1, 2))
    quiet = np.hstack(list(scaled[power <= np.quantile(power, 0.7)]))
    powers, axes = np.linalg.eigh(quiet @ quiet.T / quiet.shape[1])
    result: Floats = (axes * (np.maximum(powers, 0) + _SHRINKAGE) ** -0.5) @ axes.T / usual
    return result.astype(np.float32)
