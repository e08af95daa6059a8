"""Correcting a unit that the amplitudes contradict."""

from dataclasses import replace

import numpy as np

from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.units import MICROVOLTS_PER

_TYPICAL_MICROVOLTS = 20.0
_SMALLEST_MICROVOLTS = 0.1
_LARGEST_MICROVOLTS = 1000.0
# Files in nanovolts are rarer than loose electrodes, so µV is doubted only when far out.
_LARGEST_IF_STATED_MICROVOLTS = 10_000.0
_SAMPLE_SECONDS = 2.0
_SAMPLE_CHANNELS = 16


def with_plausible_units(recording: Recording) -> Recording:
    """Judge the EEG channels of each stated unit together; the ECG follows its unit's verdict."""
    channels, warnings = recording.channels, list(recording.warnings)
    eeg = recording.eeg_channels()
    for stated in dict.fromkeys(channel.unit for channel in eeg):
        amplitude = _amplitude(recording, [channel for channel in eeg if channel.unit == stated])
        largest = _LARGEST_IF_STATED_MICROVOLTS if stated == "uV" else _LARGEST_MICROVOLTS
        if stated and (not amplitude or _SMALLEST_MICROVOLTS <= amplitude <= largest):
            continue
        stored = (amplitude or _TYPICAL_MICROVOLTS) / MICROVOLTS_PER.get(stated, 1.0)
        likely = min(
            MICROVOLTS_PER,
            key=lambda unit: abs(np.log(stored * MICROVOLTS_PER[unit] / _TYPICAL_MICROVOLTS)),
        )
        if likely == stated:
            continue
        channels = tuple(
            replace(now, unit=likely)
            if original.unit == stated and original.type is not ChannelType.OTHER
            else now
            for original, now in zip(recording.channels, channels, strict=True)
        )
        claim = (
            f"The file says {stated}, which would make the EEG about {amplitude:,.5g} µV"
            if stated
            else "The file gives no unit for some EEG channels"
        )
        warnings.append(f"{claim}. The values are read as {likely}.".replace("uV", "µV"))
    return replace(recording, channels=channels, warnings=tuple(warnings))


def _amplitude(recording: Recording, channels: list[Channel]) -> float:
    """The median size in µV of changes over 50 ms, which ignores offsets; 0 if all is flat."""
    rate = channels[0].rate
    alike = [channel for channel in channels if channel.rate == rate]
    sample = alike[:: -(-len(alike) // _SAMPLE_CHANNELS)]
    span = max(recording.spans, key=lambda span: span.stop - span.start)
    length = round((span.stop - span.start) * rate)
    count, lag = min(round(_SAMPLE_SECONDS * rate), length), max(round(0.05 * rate), 1)
    if count <= lag:
        return 0.0
    sizes = []
    for first in np.linspace(0, length - count, 7)[1:-1].astype(int):
        data = recording.read_span(sample, span, int(first), int(first) + count)
        sizes += list((data[:, lag:] - data[:, :-lag]).std(axis=1, dtype=float))
    moving = [size for size in sizes if 0 < size < np.inf]
    return float(np.median(moving)) if moving else 0.0
