"""The shape, size and field of one mark."""

from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.criteria import FieldTest, shape_criteria
from ied_viewer.analysis.signals import (
    BAND,
    average_scalp,
    locate_peak,
    usable_channels,
    without_slow_waves,
)
from ied_viewer.analysis.waveform import CONTEXT_SECONDS, Measures, measure
from ied_viewer.recording.channel import Channel
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.windows import Reader
from ied_viewer.review import Mark

_RATES = (250.0, 512.0)
_SHOWN_SECONDS = (0.4, 0.6)


@dataclass(frozen=True, eq=False, kw_only=True)
class Morphology:
    """`waveform` is `channel` in microvolts at `times`, which count from `peak_time`.

    `voltages` has a value for each of `channels`: the change from the transient's start to its
    peak. `criteria` follows `criteria.CRITERIA`, with None where one cannot be judged.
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


def measure_mark(recording: Recording, mark: Mark) -> Morphology:
    """Measure on the mark's channel, or where it is largest if it names no usable one."""
    channels = usable_channels(recording)
    named = recording.find_channel(mark.channel)
    if named is not None and named in channels:
        channels = recording.eeg_channels(named.type)
    rate = float(np.clip(max(channel.rate for channel in channels), *_RATES))
    reader = Reader(recording, [channel.name for channel in channels], BAND, rate)
    window = reader.read(mark.onset - CONTEXT_SECONDS, mark.onset + CONTEXT_SECONDS)
    data, rate = average_scalp(window.data, channels), window.rate
    sharp = without_slow_waves(data, rate)
    wanted = channels.index(named) if named is not None and named in channels else None
    row, peak = locate_peak(sharp, rate, round((mark.onset - window.start) * rate), wanted)
    is_negative = bool(sharp[row, peak] < 0)
    measures = measure(-data[row] if is_negative else data[row], rate, peak)
    voltages = data[:, peak] - data[:, peak + round(measures.start * rate)]
    shown = np.arange(-round(_SHOWN_SECONDS[0] * rate), round(_SHOWN_SECONDS[1] * rate))
    return Morphology(
        channel=channels[row].name,
        peak_time=window.start + peak / rate,
        is_negative=is_negative,
        times=shown / rate,
        waveform=data[row, peak + shown],
        channels=tuple(channels),
        voltages=voltages,
        measures=measures,
        criteria=(*shape_criteria(measures), FieldTest(channels)(voltages, row)),
    )
