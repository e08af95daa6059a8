"""The scored segments as MNE epochs."""

from collections.abc import Sequence
from datetime import UTC
from pathlib import Path

import numpy as np

from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write
from ied_viewer.progress import Progress
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.recording import Recording
from ied_viewer.review.mark import Mark, status_for

SECONDS_BEFORE = 0.25
SECONDS_AFTER = 0.5

_MNE_TYPES = {ChannelType.SCALP: "eeg", ChannelType.INTRACRANIAL: "seeg", ChannelType.ECG: "ecg"}
# MNE holds epochs in memory, at 8 bytes a sample.
_MAX_SAMPLES = 2**27


def write_epochs(
    recording: Recording, marks: Sequence[Mark], path: Path, progress: Progress
) -> None:
    """Unfiltered EEG and ECG around each scored mark, at the fastest EEG rate, in volts."""
    import mne

    scored = sorted((mark.onset, mark.score) for mark in marks if mark.score)
    if not scored:
        raise IedViewerError("No mark has a score, so there are no epochs. Score some with 1 to 9.")
    rate = max((channel.rate for channel in recording.channels if channel.is_eeg), default=0.0)
    channels = [c for c in recording.channels if c.rate == rate and c.type in _MNE_TYPES]
    if not channels:
        raise IedViewerError(f"{recording.name} has no EEG channel. Set the channel types first.")
    before, after = round(SECONDS_BEFORE * rate), round(SECONDS_AFTER * rate) + 1
    if len(scored) > (most := _MAX_SAMPLES // (len(channels) * (before + after))):
        raise IedViewerError(
            f"{len(scored):,} epochs would take over 1 GB of memory. Export at most {most:,}."
        )
    data = np.empty((len(scored), len(channels), before + after))
    events = np.zeros((len(scored), 3), int)
    sample = -1
    for index, (onset, score) in enumerate(scored):
        progress(0.9 * index / len(scored))
        span = recording.span_at(onset)
        peak = round((onset - span.start) * rate)
        data[index] = recording.read_span(channels, span, peak - before, peak + after)
        sample = max(round(onset * rate), sample + 1)  # MNE refuses two events on one sample
        events[index] = sample, 0, score
    data *= 1e-6
    info = mne.create_info([c.name for c in channels], rate, [_MNE_TYPES[c.type] for c in channels])
    info["bads"] = [channel.name for channel in channels if channel.bad]
    if recording.start and 1902 < recording.start.year < 2038:  # all that FIF can store
        info.set_meas_date(recording.start.replace(tzinfo=UTC))
    names = {f"{status_for(score)}/{score}": score for _, score in scored}
    epochs = mne.EpochsArray(data, info, events, -before / rate, names, verbose="error")
    with atomic_write(path) as temporary:
        epochs.save(temporary, overwrite=True, verbose="error")
