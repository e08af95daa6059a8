"""The shape, size and field of one mark."""

from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.signals import same_kind
from ied_viewer.analysis.transients import Examiner
from ied_viewer.analysis.waveform import Measures
from ied_viewer.recording.channel import Channel
from ied_viewer.recording.recording import Recording
from ied_viewer.review import Mark

_SHOWN_SECONDS = (0.4, 0.6)


@dataclass(frozen=True, eq=False, kw_only=True)
class Morphology:
    """`waveform` is `channel` at `times`, which count from `peak_time`.

    It and the `voltages` of `channels` at the peak are microvolts from the transient's start.
    `criteria` follows `criteria.CRITERIA`, with None where one cannot be judged. `artefact` is
    the one that it looks like, if any.
    """

    channel: str
    peak_time: float
    is_negative: bool
    times: Floats
    waveform: Floats
    channels: tuple[Channel, ...]
    voltages: Floats
    measures: Measures
    criteria: tuple[bool | None, ...]
    artefact: str


def measure_mark(recording: Recording, mark: Mark) -> Morphology:
    """Measure on the mark's channel, or where it is largest if it names no usable one."""
    examiner = Examiner(recording)
    ((_, found),) = examiner.examine([mark])
    channels, rate = examiner.channels, examiner.rate
    signal = found.signal - found.signal[:, [found.peak + round(found.measures.start * rate)]]
    shown = np.arange(-round(_SHOWN_SECONDS[0] * rate), round(_SHOWN_SECONDS[1] * rate))
    rows = np.flatnonzero(same_kind(channels, found.row))
    return Morphology(
        channel=channels[found.row].name,
        peak_time=mark.onset + found.offset,
        is_negative=found.is_negative,
        times=shown / rate,
        waveform=signal[found.row, found.peak + shown],
        channels=tuple(channels[row] for row in rows),
        voltages=signal[rows, found.peak],
        measures=found.measures,
        criteria=found.criteria,
        artefact=found.artefact,
    )
