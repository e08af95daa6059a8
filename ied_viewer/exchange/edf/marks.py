"""Marks from the annotations of an EDF+ or BDF+ file."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.anonymity import NO_DATE
from ied_viewer.exchange.event_labels import Tell, marks_from_notes, tell_fates
from ied_viewer.exchange.mark_text import is_mark_text
from ied_viewer.exchange.placement import check_count, misfit
from ied_viewer.recording.edf_header import read_header
from ied_viewer.recording.edf_notes import read_notes
from ied_viewer.recording.limits import MAX_SECONDS
from ied_viewer.recording.recording import Note, Recording
from ied_viewer.review.mark import Mark

_MISFITS_LISTED = 5


def read_edf_marks(
    path: Path, recording: Recording | None, tell: Tell, *, encoding: str | None, align: bool
) -> list[Mark]:
    """`align` shifts the times by the difference of the two starts, where both are known."""
    header = read_header(path)
    stored = read_notes(path, header, encoding)
    is_list = all(signal.is_annotation for signal in header.signals)
    holds_marks = any(is_mark_text(note.text) for note in stored.notes)
    holds_list = is_list or holds_marks
    if holds_list and header.records < header.stated_records:
        raise IedViewerError(f"{path.name} is truncated, so marks are missing. Copy it again.")
    check_count(path.name, len(stored.notes))
    notes = _joined(stored.notes)
    found = marks_from_notes([note for note, _ in notes], is_list=is_list)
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
    marks, misfits = [], []
    for number, (mark, channels) in enumerate(zip(found, notes.values(), strict=True), start=1):
        if mark is None:
            continue
        onset = round(mark.onset + shift, 9)
        if cause := misfit(onset, mark.duration, recording):
            misfits.append(f"note {number}: {cause}")
        elif channels:
            marks.append(replace(mark, onset=onset, channel=channels[0], channels=tuple(channels)))
        else:
            marks.append(replace(mark, onset=onset) if shift else mark)
    # A piece cut from a longer recording often keeps the notes of the whole.
    if misfits and (holds_list or not marks):
        raise IedViewerError(f"{path.name}, {misfits[0]}. {hint}")
    if misfits:
        listed = "; ".join(misfits[:_MISFITS_LISTED])
        tell(f"Left out, as outside the recording: {len(misfits):,} ({listed}).")
    if not holds_marks:
        fates = zip((text for (_, _, text), _ in notes), found, strict=True)
        tell_fates(((text, m.status if m else None) for text, m in fates if is_list or not m), tell)
        if marks and not is_list:
            tell("A recording's own notes are read as candidates.")
    return marks


def _joined(notes: Sequence[Note]) -> dict[tuple[Note, int], list[str]]:
    """Each note with its channels. MNE writes `spike@@F7`, once for each channel of an event."""
    joined: dict[tuple[Note, int], list[str]] = {}
    for position, note in enumerate(notes):
        text, separator, channel = note.text.rpartition("@@")
        if separator and channel:
            joined.setdefault((note._replace(text=text), 0), []).append(channel)
        else:
            joined[note, position + 1] = []
    return joined


def _dated(start: datetime | None) -> datetime | None:
    return start if start and start.date() != NO_DATE else None
