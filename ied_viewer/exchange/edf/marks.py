"""Marks and spans from the annotations of an EDF+ or BDF+ file."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.anonymity import NO_DATE
from ied_viewer.exchange.event_labels import Tell, marks_from_notes, tell_fates
from ied_viewer.exchange.placement import Entries, check_count, fitted_spans, misfit
from ied_viewer.exchange.span_labels import Entry, spans_among
from ied_viewer.exchange.span_text import is_exported_text, span_from_text
from ied_viewer.exchange.tables.clock import DAY
from ied_viewer.recording.clock import format_start
from ied_viewer.recording.edf_header import read_header
from ied_viewer.recording.edf_notes import read_notes
from ied_viewer.recording.limits import MAX_SECONDS
from ied_viewer.recording.recording import Note, Recording
from ied_viewer.review.span import Kind, Span

_MISFITS_LISTED = 5


def read_edf_entries(
    path: Path,
    recording: Recording | None,
    tell: Tell,
    *,
    encoding: str | None,
    align: bool,
    by_label: bool,
) -> Entries:
    """`align` shifts the times by the difference of the two starts, where both are known."""
    header = read_header(path)
    stored = read_notes(path, header, encoding)
    is_list = all(signal.is_annotation for signal in header.signals)
    is_ours = any(is_exported_text(note.text) for note in stored.notes)
    holds_list = is_list or is_ours
    if holds_list and header.records < header.stated_records:
        raise IedViewerError(f"{path.name} is truncated, so marks are missing. Copy it again.")
    check_count(path.name, len(stored.notes))
    joined = _joined(stored.notes)
    notes, channels = [note for note, _ in joined], list(joined.values())
    spans: dict[int, Span | None] = {}
    if is_ours:
        spans = {at: span for at, note in enumerate(notes) if (span := span_from_text(*note))}
    elif by_label:
        entries = [Entry(*n, has_channel=bool(on)) for n, on in zip(notes, channels, strict=True)]
        spans = spans_among(entries, tell, is_list=is_list)
    found = marks_from_notes(notes, is_list=is_list)
    if found and not (any(found) or spans):
        raise IedViewerError(
            f"No note in {path.name} names a discharge, so there is nothing to import. "
            "Import a CSV or an annotations-only EDF+ to take every event."
        )
    rest = {at: mark for at, mark in enumerate(found) if at not in spans}
    shift, hint = 0.0, "Check that the file belongs to this recording."
    ours = recording.start if recording else None
    has_stages = not is_ours and any(s and s.kind is Kind.STAGE for s in spans.values())
    is_aligned = False
    if align and header.start and ours and abs(stored.first_onset) < MAX_SECONDS:
        theirs = header.start + timedelta(seconds=stored.first_onset)
        # Marks alone keep their times where a date is withheld, as they always have.
        apart = _apart(theirs, ours, by_time_of_day=has_stages or not any(rest.values()))
        shift, is_aligned = apart or 0.0, apart is not None
        if shift:
            hint = (
                f"The file starts at {format_start(theirs)} and the recording at "
                f"{format_start(ours)}; give --time-unit seconds to ignore that."
            )
            if spans:
                tell(f"The times are moved by {shift:+g} s. {hint}")
    if align and recording and has_stages and not is_aligned:
        tell(
            f"{path.name} and the recording do not both give their start, so they are taken to "
            "start together. Check the stages against the EEG."
        )

    def refusal(at: int, cause: str) -> IedViewerError:
        return IedViewerError(f"{path.name}, note {at + 1}: {cause}. {hint}")

    moved = {at: s and replace(s, onset=round(s.onset + shift, 9)) for at, s in spans.items()}
    fitted = fitted_spans(moved, recording, tell, refusal if holds_list else None)
    marks, misfits = [], {}
    for at, mark in rest.items():
        if mark is None:
            continue
        onset = round(mark.onset + shift, 9)
        if cause := misfit(onset, mark.duration, recording):
            misfits[at] = cause
        elif on := channels[at]:
            marks.append(replace(mark, onset=onset, channel=on[0], channels=tuple(on)))
        else:
            marks.append(replace(mark, onset=onset) if shift else mark)
    # A piece cut from a longer recording often keeps the notes of the whole.
    if misfits and (holds_list or not (marks or fitted)):
        raise refusal(*min(misfits.items()))
    if misfits:
        listed = [f"note {at + 1}: {cause}" for at, cause in misfits.items()][:_MISFITS_LISTED]
        tell(f"Left out, as outside the recording: {len(misfits):,} ({'; '.join(listed)}).")
    if not is_ours:
        fates = ((notes[at].text, mark) for at, mark in rest.items())
        tell_fates(((text, m.status if m else None) for text, m in fates if is_list or not m), tell)
        if marks and not is_list:
            tell("A recording's own notes are read as candidates.")
    return Entries(marks, fitted)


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


def _apart(theirs: datetime, ours: datetime, *, by_time_of_day: bool) -> float | None:
    """An anonymised file has lost its date but not its time, unless that is midnight too."""
    apart = (theirs - ours).total_seconds()
    undated = [start for start in (theirs, ours) if start.date() == NO_DATE]
    if not undated:
        return apart
    if by_time_of_day and all(start.time() != time() for start in undated):
        return round((apart + DAY / 2) % DAY - DAY / 2, 6)
    return None
