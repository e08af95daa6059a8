"""Marks from the annotations of an EDF+ or BDF+ file."""

from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.anonymity import NO_DATE
from ied_viewer.exchange.event_labels import marks_from_notes
from ied_viewer.exchange.mark_text import is_mark_text
from ied_viewer.exchange.placement import check_count, misfit
from ied_viewer.recording.edf_header import read_header
from ied_viewer.recording.edf_notes import read_notes
from ied_viewer.recording.limits import MAX_SECONDS
from ied_viewer.recording.recording import Recording
from ied_viewer.review.mark import Mark


def read_edf_marks(path: Path, recording: Recording | None, *, align: bool) -> list[Mark]:
    """`align` shifts the times by the difference of the two starts, where both are known."""
    header = read_header(path)
    stored = read_notes(path, header)
    is_list = all(signal.is_annotation for signal in header.signals)
    holds_list = is_list or any(is_mark_text(note.text) for note in stored.notes)
    if holds_list and header.records < header.stated_records:
        raise IedViewerError(f"{path.name} is truncated, so marks are missing. Copy it again.")
    check_count(path.name, len(stored.notes))
    found = marks_from_notes(stored.notes, is_list=is_list)
    if found and not any(found):
        raise IedViewerError(
            f"No note in {path.name} names a discharge, so there is nothing to import. "
            "Import a CSV or an annotations-only EDF+ to take every event."
        )
    shift, hint = 0.0, "Check that the file belongs to this recording."
    start = header.start if abs(stored.first_onset) < MAX_SECONDS else None
    theirs, ours = _dated(start), _dated(recording.start if recording else None)
    if align and theirs and ours:
        shift = (theirs + timedelta(seconds=stored.first_onset) - ours).total_seconds()
        if shift:
            hint = (
                f"The file starts at {theirs} and the recording at {ours}; "
                "give --time-unit seconds to ignore that."
            )
    marks = []
    for number, mark in enumerate(found, start=1):
        if mark is None:
            continue
        onset = round(mark.onset + shift, 9)
        if cause := misfit(onset, mark.duration, recording):
            raise IedViewerError(f"{path.name}, note {number}: {cause}. {hint}")
        marks.append(replace(mark, onset=onset) if shift else mark)
    return marks


def _dated(start: datetime | None) -> datetime | None:
    return start if start and start.date() != NO_DATE else None
