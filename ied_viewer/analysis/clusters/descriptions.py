"""What is kept of each mark, so that grouping reads the recording only once."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.analysis.criteria import CRITERIA
from ied_viewer.analysis.head import Head
from ied_viewer.analysis.signals import unit
from ied_viewer.analysis.transients import Examiner, Transient
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.channel import Channel
from ied_viewer.recording.recording import Recording
from ied_viewer.review import Mark

# In samples: where the peak is in a waveform, its length, and how far it can be shifted.
PEAK, SAMPLES, SLACK = 50, 140, 30
_SPIKE = 8
_SHAPE_STEP = 2
_WAVEFORM_BYTES = 150_000_000
_FEWEST_KEPT = 4
_SHARED = ("head", "times")


@dataclass(frozen=True, eq=False, kw_only=True)
class Descriptions:
    """Each array but `times` has a row for each mark, in the order given.

    `fields` (over `channels`) and `shapes` are unit vectors. `peaks` are the transients' times.
    `criteria` is 1, 0 or NaN (not judged) for each of `criteria.CRITERIA`. Waveforms are `codes`
    × `scales` on the channels `rows`, the mark's own first: all channels if memory allows, else
    the largest.
    """

    head: Head
    times: Floats
    peaks: Floats
    fields: Floats
    shapes: Floats
    amplitudes: Floats
    durations: Floats
    background_ratios: Floats
    criteria: Floats
    artefacts: NDArray[np.object_]
    rows: Ints
    codes: NDArray[np.int8]
    scales: Floats

    def __len__(self) -> int:
        return len(self.fields)

    @property
    def channels(self) -> tuple[Channel, ...]:
        return self.head.channels

    @property
    def is_complete(self) -> bool:
        """Whether the waveforms hold every channel."""
        return int(self.rows.shape[1]) == len(self.channels)

    def waveforms(self, members: Ints) -> Floats:
        """Members × `channels` × samples in microvolts, with `SLACK` more at each end than `times`.

        Channels that were not kept are zero.
        """
        result = np.zeros((len(members), len(self.channels), self.codes.shape[2]), np.float32)
        kept = self.codes[members] * self.scales[members, :, None]
        result[np.arange(len(members))[:, None], self.rows[members]] = kept
        return result

    def select(self, chosen: Ints | Bools) -> "Descriptions":
        return replace(self, **{name: getattr(self, name)[chosen] for name in _PER_MARK})

    def extended(self, more: "Descriptions") -> "Descriptions":
        kept = min(self.rows.shape[1], more.rows.shape[1])

        def joined(name: str) -> Floats:
            parts = getattr(self, name), getattr(more, name)
            is_by_channel = name in ("rows", "codes", "scales")
            return np.concatenate([part[:, :kept] if is_by_channel else part for part in parts])

        return replace(self, **{name: joined(name) for name in _PER_MARK})  # type: ignore[arg-type]


_PER_MARK = [field.name for field in fields(Descriptions) if field.name not in _SHARED]


def describe_marks(
    recording: Recording, marks: Sequence[Mark], progress: Progress = SILENT
) -> Descriptions:
    """Measure each mark, and keep 400 ms before its peak to 600 ms after."""
    examiner, count, length = Examiner(recording), len(marks), SAMPLES + 2 * SLACK
    width = len(examiner.channels)
    kept = min(max(_WAVEFORM_BYTES // (length * max(count, 1)), _FEWEST_KEPT), width)
    result = Descriptions(
        head=examiner.head,
        times=(np.arange(SAMPLES) - PEAK) / examiner.rate,
        peaks=np.array([mark.onset for mark in marks], float),
        fields=np.zeros((count, width), np.float32),
        shapes=np.zeros((count, SAMPLES // _SHAPE_STEP), np.float32),
        amplitudes=np.zeros(count, np.float32),
        durations=np.zeros(count, np.float32),
        background_ratios=np.zeros(count, np.float32),
        criteria=np.zeros((count, len(CRITERIA)), np.float32),
        artefacts=np.full(count, "", object),
        rows=np.zeros((count, kept), np.int16),
        codes=np.zeros((count, kept, length), np.int8),
        scales=np.zeros((count, kept), np.float32),
    )
    # The spike says most about a discharge; far from it there is mostly background.
    taper = 0.35 + np.exp(-np.square(result.times[::_SHAPE_STEP] / 0.08))
    for index, transient in examiner.examine(marks, progress):
        _keep(result, index, transient, taper)
    return result


def _keep(target: Descriptions, index: int, found: Transient, taper: Floats) -> None:
    target.peaks[index] += found.offset
    target.fields[index] = found.field
    target.amplitudes[index] = found.measures.amplitude
    target.durations[index] = found.measures.duration
    target.background_ratios[index] = found.measures.background_ratio
    target.criteria[index] = found.criteria
    target.artefacts[index] = found.artefact

    first = found.peak - PEAK
    shape = found.signal[found.row, first : first + SAMPLES].reshape(-1, _SHAPE_STEP).mean(axis=1)
    target.shapes[index] = unit((shape - shape.mean()) * taper) * (-1 if found.is_negative else 1)

    waveforms = found.signal[:, first - SLACK : first + SAMPLES + SLACK]
    size = np.ptp(found.signal[:, found.peak - _SPIKE : found.peak + _SPIKE + 1], axis=1)
    size[found.row] = np.inf
    rows = np.argsort(-size)[: target.rows.shape[1]]
    scales = np.maximum(np.abs(waveforms[rows]).max(axis=1), 1e-6) / 127
    target.rows[index], target.scales[index] = rows, scales
    target.codes[index] = np.rint(waveforms[rows] / scales[:, None])
