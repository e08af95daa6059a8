"""Recordings in MNE's other formats, and `Raw` objects."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.labels import describe_channels
from ied_viewer.recording.limits import check_limits
from ied_viewer.recording.recording import Note, Recording, Span

# `eeg` says nothing, as MNE calls every unknown channel that.
_STATED_TYPES = {
    "eeg": None,
    "misc": ChannelType.OTHER,
    "seeg": ChannelType.INTRACRANIAL,
    "ecog": ChannelType.INTRACRANIAL,
    "dbs": ChannelType.INTRACRANIAL,
    "ecg": ChannelType.ECG,
}


def lost_file(path: Path | None) -> IedViewerError:
    return IedViewerError(
        f"Cannot read {path or 'the recording'} any more: it was moved, shortened or "
        "disconnected. Put it back, or open it from its new place."
    )


class _RawSource:
    def __init__(self, raw: Any, names: Sequence[str], scales: Floats, path: Path | None) -> None:
        self._raw = raw
        self._rows = {name: row for row, name in enumerate(names)}
        self._scales = scales
        self._path = path
        self._lock = threading.Lock()

    def read(self, names: Sequence[str], first: int, last: int) -> Floats:
        rows = [self._rows[name] for name in names]
        try:
            with self._lock:
                data = self._raw.get_data(rows, first, last)
        except (OSError, RuntimeError, ValueError) as error:
            raise lost_file(self._path) from error
        scaled: Floats = (data * self._scales[rows, None]).astype(np.float32)
        return np.nan_to_num(scaled, copy=False, posinf=0, neginf=0)


def from_raw(raw: Any, path: Path | None = None) -> Recording:
    """Wrap an `mne.io.Raw` without loading or changing it."""
    from mne.io.constants import FIFF

    rate = float(raw.info["sfreq"])
    duration = int(raw.n_times) / rate
    name = path.name if path else "The recording"
    check_limits(name, channels=len(raw.ch_names), seconds=duration, rate=rate)
    if not duration:
        raise IedViewerError(f"{name} has a header but no data. Export the recording again.")
    kinds = raw.get_channel_types()
    volts = [
        channel["unit"] == FIFF.FIFF_UNIT_V and kind != "stim"
        for channel, kind in zip(raw.info["chs"], kinds, strict=True)
    ]
    described = describe_channels(
        raw.ch_names,
        [rate] * len(kinds),
        ["uV" if is_voltage else "" for is_voltage in volts],
        [_STATED_TYPES.get(kind, ChannelType.OTHER) for kind in kinds],
    )
    channels = tuple(replace(c, bad=c.label in raw.info["bads"]) for c in described)
    date = raw.info["meas_date"]
    notes = raw.annotations
    files = [Path(file) for file in raw.filenames if file]
    return Recording(
        source=_RawSource(raw, [c.name for c in channels], np.where(volts, 1e6, 1.0), path),
        channels=channels,
        spans=(Span(0.0, duration, 0.0),),
        path=path,
        files=tuple(dict.fromkeys([path, *files] if path else files)),
        start=date and date.replace(tzinfo=None) + timedelta(seconds=raw.first_time),
        annotations=tuple(
            Note(float(onset - raw.first_time), float(length), str(text))
            for onset, length, text in zip(
                notes.onset, notes.duration, notes.description, strict=True
            )
        ),
    )
