"""What is kept of each mark, so that clustering reads the recording only once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.criteria import CRITERIA, FieldTest, shape_criteria
from ied_viewer.analysis.signals import (
    BAND,
    average_scalp,
    locate_peak,
    same_kind,
    usable_channels,
    without_slow_waves,
)
from ied_viewer.analysis.waveform import CONTEXT_SECONDS, measure
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.channel import Channel
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.windows import Reader
from ied_viewer.review import Mark

PEAK = 50
_RATE = 200.0
_SAMPLES = 140
_SPIKE = 8
_SHAPE_STEP = 2
_FIELD_SHARE = 0.65
_WAVEFORM_BYTES = 150_000_000
_FEWEST_KEPT = 4
_VALUES_PER_READ = 2_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Descriptions:
    """Each array has a row for each mark, in the order given.

    `features` are unit vectors: the field over `channels`, then the shape. `criteria` is 1, 0
    or NaN (not judged) for each of `criteria.CRITERIA`. Waveforms are `codes` × `scales` on the
    channels `rows`, the mark's own first: all channels if memory allows, else the largest.
    """

    channels: tuple[Channel, ...]
    times: Floats
    features: Floats
    amplitudes: Floats
    durations: Floats
    background_ratios: Floats
    criteria: Floats
    rows: Ints
    codes: NDArray[np.int8]
    scales: Floats

    def __len__(self) -> int:
        return len(self.features)

    def waveforms(self, members: Ints) -> Floats:
        """Members × `channels` × `times` in microvolts; zero on channels that were not kept."""
        result = np.zeros((len(members), len(self.channels), len(self.times)), np.float32)
        kept = self.codes[members] * self.scales[members, :, None]
        result[np.arange(len(members))[:, None], self.rows[members]] = kept
        return result

    def own_waveforms(self, members: Ints) -> Floats:
        """Members × `times`, each on its own channel, as a gallery shows them."""
        result: Floats = self.codes[members, 0] * self.scales[members, :1]
        return result


def describe_marks(
    recording: Recording, marks: Sequence[Mark], progress: Progress = SILENT
) -> Descriptions:
    """Read 250 ms before to 450 ms after each mark's peak, and measure it."""
    channels, count = usable_channels(recording), len(marks)
    reader = Reader(recording, [channel.name for channel in channels], BAND, _RATE)
    kept = min(max(_WAVEFORM_BYTES // (_SAMPLES * max(count, 1)), _FEWEST_KEPT), len(channels))
    result = Descriptions(
        channels=tuple(channels),
        times=(np.arange(_SAMPLES) - PEAK) / reader.rate,
        features=np.zeros((count, len(channels) + _SAMPLES // _SHAPE_STEP), np.float32),
        amplitudes=np.zeros(count, np.float32),
        durations=np.zeros(count, np.float32),
        background_ratios=np.zeros(count, np.float32),
        criteria=np.zeros((count, len(CRITERIA)), np.float32),
        rows=np.zeros((count, kept), np.int16),
        codes=np.zeros((count, kept, _SAMPLES), np.int8),
        scales=np.zeros((count, kept), np.float32),
    )
    describer = _Describer(result, reader.rate)
    row_of = {channel: row for row, channel in enumerate(channels)}
    onsets = np.array([mark.onset for mark in marks], float)
    order = np.argsort(onsets, kind="stable")
    context = round(CONTEXT_SECONDS * _RATE)
    batch = max(_VALUES_PER_READ // (2 * context * len(channels)), 1)
    for first in range(0, count, batch):
        indices = order[first : first + batch]
        step = progress.part(first / count, (first + len(indices)) / count, "Reading the marks")
        segments = average_scalp(reader.segments(onsets[indices], context, context, step), channels)
        for index, segment in zip(indices.tolist(), segments, strict=True):
            named = recording.find_channel(marks[index].channel)
            describer.describe(index, segment, row_of.get(named) if named else None)
    return result


class _Describer:
    def __init__(self, target: Descriptions, rate: float) -> None:
        self._target = target
        self._rate = rate
        self._field_test = FieldTest(target.channels)
        self._kinds = [same_kind(target.channels, row) for row in range(len(target.channels))]
        # The spike says most about a discharge; far from it there is mostly background.
        self._taper = 0.35 + np.exp(-np.square(target.times[::_SHAPE_STEP] / 0.08))

    def describe(self, index: int, segment: Floats, named: int | None) -> None:
        target, rate = self._target, self._rate
        low = segment.shape[1] // 2 - 4 * _SPIKE
        sharp = without_slow_waves(segment[:, low : low + 8 * _SPIKE], rate)
        row, at = locate_peak(sharp, rate, 4 * _SPIKE, named)
        peak, spike = low + at, sharp[:, at - _SPIKE : at + _SPIKE + 1]
        upward = -1.0 if sharp[row, at] < 0 else 1.0
        measures = measure(segment[row] * upward, rate, peak)
        voltages = segment[:, peak] - segment[:, peak + round(measures.start * rate)]
        target.amplitudes[index] = measures.amplitude
        target.durations[index] = measures.duration
        target.background_ratios[index] = measures.background_ratio
        target.criteria[index] = (*shape_criteria(measures), self._field_test(voltages, row))

        # Regressing on the whole spike is steadier than one sample, and the power quiets the
        # many channels that hold only background.
        field = spike @ spike[row] * upward * self._kinds[row]
        field = np.sign(field) * np.abs(field) ** 1.5
        waveforms = segment[:, peak - PEAK : peak - PEAK + _SAMPLES]
        shape = waveforms[row].reshape(-1, _SHAPE_STEP).mean(axis=1) * upward
        shape = (shape - shape.mean()) * self._taper
        target.features[index] = np.concatenate(
            [unit(field) * _FIELD_SHARE**0.5, unit(shape) * (1 - _FIELD_SHARE) ** 0.5]
        )

        size = np.abs(spike).max(axis=1)
        size[row] = np.inf
        rows = np.argsort(-size)[: target.rows.shape[1]]
        scales = np.maximum(np.abs(waveforms[rows]).max(axis=1), 1e-6) / 127
        target.rows[index], target.scales[index] = rows, scales
        target.codes[index] = np.rint(waveforms[rows] / scales[:, None])


def unit(vectors: Floats) -> Floats:
    """Scale the last axis to length 1, or leave it at 0."""
    result: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)
    return result
