"""What the worklist knows of one recording. Reading it creates and changes no file."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.case import Case, open_case
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.mark_text import is_mark_text
from ied_viewer.exchange.patient import Patient, patient_of
from ied_viewer.recording.edf_header import read_header
from ied_viewer.recording.inputs import doubts_about
from ied_viewer.recording.recording import Recording
from ied_viewer.review import Status

_END_CHANNELS, _END_SAMPLES = 24, 128


class Viewer(NamedTuple):
    """Whose view of the reviews is counted."""

    reviewer: str = ""
    blind: bool = False


class Tally(NamedTuple):
    """The marks that the window shows. `detected` and `unfinished` count recordings."""

    marks: int = 0
    reviewed: int = 0
    accepted: int = 0
    detected: int = 0
    unfinished: int = 0

    @classmethod
    def total(cls, tallies: Iterable[Self]) -> Self:
        return cls(*map(sum, zip(*tallies, strict=True)))


@dataclass(frozen=True, eq=False)
class Entry:
    """Only the `path` until it is read, and the `problem` too if it cannot be.

    `layout` is each channel's label and rate. `ends` holds the first and the last samples of some.
    """

    path: Path
    problem: str = ""
    is_companion: bool = False
    files: tuple[Path, ...] = ()
    patient: Patient = field(default_factory=Patient)
    start: datetime | None = None
    duration: float = 0.0
    recorded_seconds: float = 0.0
    layout: tuple[tuple[str, float], ...] = ()
    ends: Floats = field(default_factory=lambda: np.zeros((2, 1, _END_SAMPLES), np.float32))
    is_export: bool = False
    tally: Tally | None = None
    remarks: tuple[str, ...] = ()


def read_entry(path: Path, viewer: Viewer) -> Entry:
    try:
        with open_case(path, reviewer=viewer.reviewer, leave_foreign=True, read_only=True) as case:
            if viewer.blind:
                case.review.view_as(case.review.reviewer, blind=True)
            return _entry_of(path, case)
    except IedViewerError as error:
        return Entry(path, str(error), is_companion=_holds_only_notes(path))
    except Exception as error:  # one bad file must not stop the others
        return Entry(path, f"Unexpected {type(error).__name__}: {error}")


def _entry_of(path: Path, case: Case) -> Entry:
    recording, statuses = case.original, [mark.status for mark in case.marks()]
    return Entry(
        path,
        files=recording.files,
        patient=patient_of(recording),
        start=recording.start and recording.start.replace(tzinfo=None),
        duration=recording.duration,
        recorded_seconds=recording.recorded_seconds,
        layout=tuple((channel.label, channel.rate) for channel in recording.channels),
        ends=_ends_of(recording),
        is_export=any(is_mark_text(note.text) for note in recording.annotations),
        tally=Tally(
            len(statuses),
            len(statuses) - statuses.count(Status.CANDIDATE),
            statuses.count(Status.ACCEPTED),
            int(bool(case.review.store.runs())),
            int(case.review.has_unfinished_detection),
        ),
        remarks=(*case.messages, *doubts_about(case.recording.channels)),
    )


def _ends_of(recording: Recording) -> Floats:
    eeg = [channel for channel in recording.channels if channel.is_eeg] or recording.channels
    channels = [channel for channel in eeg if channel.rate == eeg[0].rate][:_END_CHANNELS]
    first, last = recording.spans[0], recording.spans[-1]
    end = round((last.stop - last.start) * channels[0].rate)
    return np.array(
        [
            recording.read_span(channels, first, 0, _END_SAMPLES),
            recording.read_span(channels, last, end - _END_SAMPLES, end),
        ]
    )


def _holds_only_notes(path: Path) -> bool:
    """Such as a hypnogram, or our export of annotations alone."""
    with suppress(OSError, IedViewerError):
        return all(signal.is_annotation for signal in read_header(path).signals)
    return False
