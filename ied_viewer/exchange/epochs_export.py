"""The scored segments as MNE epochs."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC
from pathlib import Path

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.edf.labels import ascii_labels
from ied_viewer.files import atomic_write
from ied_viewer.progress import Progress
from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.recording import Recording
from ied_viewer.review.mark import Mark, status_for

SECONDS_BEFORE = 0.25
SECONDS_AFTER = 0.5

_MNE_TYPES = {ChannelType.SCALP: "eeg", ChannelType.INTRACRANIAL: "seeg", ChannelType.ECG: "ecg"}
# MNE holds epochs in memory, at 8 bytes a sample.
_MAX_SAMPLES = 2**27
_NAME_WIDTH = 255
_LEAST_FIF_BYTES = 256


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
    if path.is_file() and path.stat().st_size >= _LEAST_FIF_BYTES:
        _check_own_epochs(path, recording, channels)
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
        data[index] = _around(recording, channels, onset, before, after)
        sample = max(round(onset * rate), sample + 1)  # MNE refuses two events on one sample
        events[index] = sample, 0, score
    data *= 1e-6
    labels = ascii_labels([channel.name for channel in channels], _NAME_WIDTH)
    info = mne.create_info(labels, rate, [_MNE_TYPES[c.type] for c in channels])
    info["bads"] = [label for label, c in zip(labels, channels, strict=True) if c.bad]
    if recording.start and 1902 < recording.start.year < 2038:  # all that FIF can store
        info.set_meas_date(recording.start.replace(tzinfo=UTC))
    names = {_event_name(score): score for _, score in scored}
    epochs = mne.EpochsArray(data, info, events, -before / rate, names, verbose="error")
    with atomic_write(path) as temporary:
        epochs.save(temporary, overwrite=True, verbose="error")


def _event_name(score: int) -> str:
    return f"{status_for(score)}/{score}"


def _around(
    recording: Recording, channels: Sequence[Channel], onset: float, before: int, after: int
) -> Floats:
    span = recording.span_at(onset)
    peak = round((onset - span.start) * channels[0].rate)
    return recording.read_span(channels, span, peak - before, peak + after)


def _check_own_epochs(path: Path, recording: Recording, channels: Sequence[Channel]) -> None:
    """An earlier export has our event names, and its first epoch is in this recording."""
    import mne

    with suppress(Exception):  # MNE fails on a foreign file in every possible way
        earlier = mne.read_epochs(path, preload=False, verbose="error")
        stored = earlier.get_data(item=0, verbose="error")[0] * 1e6
        rate = channels[0].rate
        before = round(SECONDS_BEFORE * rate)
        # After a gap, the peak may have been rounded to the next sample.
        wide = _around(
            recording, channels, earlier.events[0, 0] / rate, before + 1, stored.shape[1]
        )
        shifts = (wide[:, at : at + stored.shape[1]] for at in range(3))
        named = all(name == _event_name(score) for name, score in earlier.event_id.items())
        if named and any(np.allclose(stored, data, rtol=1e-5, atol=1e-6) for data in shifts):
            return
    raise IedViewerError(
        f"{path.name} is not an export of this recording with these channel settings, "
        "so no export replaces it. Rename the export."
    )
