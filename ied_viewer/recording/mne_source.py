"""Recordings that MNE reads, and `Raw` objects."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.recording.caps import Cap, cap_from_points, points_of
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.contents import Contents, recording_of
from ied_viewer.recording.contents import lost_file as lost_file
from ied_viewer.recording.first_release import first_companions
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.recording import Extent, Note, Recording, Span
from ied_viewer.recording.timeline import UNTIMED_PAUSE

# `eeg` says nothing, as MNE calls every unknown channel that.
_STATED_TYPES = {
    "eeg": None,
    "seeg": ChannelType.INTRACRANIAL,
    "ecog": ChannelType.INTRACRANIAL,
    "dbs": ChannelType.INTRACRANIAL,
    "ecg": ChannelType.ECG,
}
_PAUSE = re.compile(r"New Segment|boundary|EDGE boundary|REC START", re.I)
# About what is not used here, or is said in other words.
_HARMLESS = re.compile(
    r"naming conventions|(high|low)pass|software filter|fiducial|nasion|head radius|DigMontage|"
    r"'boundary' events|will be preloaded|head_size|expanding outside|MaxShield",
    re.I,
)


def from_raw(raw: Any) -> Recording:
    """Wrap an `mne.io.Raw` without loading or changing it."""
    return recording_of(contents_of(raw), None)


def read_with_mne(path: Path, read_raw: Callable[[], Any]) -> Contents:
    """MNE's warnings become the recording's, and what it prints goes nowhere."""
    import mne

    with (
        warnings.catch_warnings(record=True, action="always") as caught,
        redirect_stdout(io.StringIO()),
        mne.use_log_level("warning"),
    ):
        contents = contents_of(read_raw())
    said = [" ".join(str(w.message).split()) for w in caught if w.category is RuntimeWarning]
    paused = any(note.onset > 0.1 and _PAUSE.match(note.text) for note in contents.notes)
    return replace(
        contents,
        identity=first_identity(path, *filter(None, contents.files)),
        warnings=[
            *([UNTIMED_PAUSE] if paused else []),
            *(f"MNE, which reads this file, warns: {w}" for w in said if not _HARMLESS.search(w)),
        ],
    )


def first_identity(path: Path, *samples: Path) -> Extent:
    """For the formats of the first release, which fingerprinted the largest file that it knew."""
    files = (path, *samples, *first_companions(path))
    return Extent(max(files, key=lambda file: file.stat().st_size))


def contents_of(raw: Any) -> Contents:
    from mne.io.constants import FIFF

    rate = float(raw.info["sfreq"])
    kinds = raw.get_channel_types()
    volts = [
        channel["unit"] == FIFF.FIFF_UNIT_V and kind != "stim"
        for channel, kind in zip(raw.info["chs"], kinds, strict=True)
    ]
    scales, lock = np.where(volts, 1e6, 1.0), threading.Lock()

    def read(rows: list[int], first: int, last: int) -> Floats:
        with lock:
            data: Floats = raw.get_data(rows, first, last)
        return data * scales[rows, None]

    date, notes = raw.info["meas_date"], raw.annotations
    return Contents(
        inputs=[
            Input(
                label,
                rate,
                "uV" if is_voltage else "",
                _STATED_TYPES.get(kind, ChannelType.OTHER),
                bad=label in raw.info["bads"],
            )
            for label, kind, is_voltage in zip(raw.ch_names, kinds, volts, strict=True)
        ],
        read=read,
        spans=(Span(0.0, int(raw.n_times) / rate, 0.0),),
        files=[Path(file) for file in raw.filenames if file],
        start=date and date.replace(tzinfo=None) + timedelta(seconds=raw.first_time),
        notes=[
            Note(float(onset - raw.first_time), float(length), str(text))
            for onset, length, text in zip(
                notes.onset, notes.duration, notes.description, strict=True
            )
        ],
        cap=_own_cap(raw),
    )


def _own_cap(raw: Any) -> Cap | None:
    try:
        montage = raw.get_montage() if raw.info["dig"] else None
    except (RuntimeError, ValueError):  # its points and its channels disagree
        return None
    return cap_from_points(points_of(montage)) if montage else None
