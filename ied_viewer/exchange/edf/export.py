"""Marks and spans as EDF+ or BDF+ annotations, alone or with the signals."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import isclose
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.edf.converting import convert_to_edf
from ied_viewer.exchange.edf.copying import copy_edf
from ied_viewer.exchange.edf.header import Identification
from ied_viewer.exchange.edf.labels import exported_labels
from ied_viewer.exchange.edf.replacing import check_own_export
from ied_viewer.exchange.edf.writing import write_annotations_only
from ied_viewer.exchange.mark_text import mark_to_text
from ied_viewer.exchange.span_text import is_exported_text, span_to_text
from ied_viewer.progress import Progress
from ied_viewer.recording.edf import open_edf
from ied_viewer.recording.edf_header import EdfHeader, read_header
from ied_viewer.recording.edf_source import EdfSource
from ied_viewer.recording.mne_source import lost_file
from ied_viewer.recording.recording import Note, Recording
from ied_viewer.review.mark import Mark
from ied_viewer.review.span import Span

_RENAMINGS_LISTED = 8


def source_header(recording: Recording) -> EdfHeader | None:
    """The header of the recording's file, if that is EDF or BDF."""
    if recording.path is None or not isinstance(recording.source, EdfSource):
        return None
    try:
        header = read_header(recording.path)
    except OSError as error:
        raise lost_file(recording.path) from error
    last = recording.spans[-1]
    if (header.records + 0.5) * header.record_seconds < last.stored + last.stop - last.start:
        raise lost_file(recording.path)
    return header


def header_if_readable(recording: Recording) -> EdfHeader | None:
    """For exports without signals, which must still save the marks when the file has gone."""
    try:
        return source_header(recording)
    except IedViewerError:
        return None


def export_edf(
    recording: Recording,
    marks: Sequence[Mark],
    spans: Sequence[Span],
    path: Path,
    *,
    annotations_only: bool,
    anonymous: bool,
    progress: Progress,
) -> list[str]:
    """They take the place of any that an earlier export left among the recording's notes.

    Gives messages about what the format could not hold.
    """
    sample_bytes = 3 if path.suffix.lower() == ".bdf" else 2
    header = header_if_readable(recording) if annotations_only else source_header(recording)
    check_own_export(path, header, annotations_only=annotations_only)
    labels = exported_labels(recording)
    pairs = () if annotations_only else zip(recording.channels, labels, strict=True)
    renamed = {channel.name: label for channel, label in pairs if label != channel.label}
    identification = Identification.nameless(recording.start)
    if header and not anonymous:
        identification = Identification.copied(header)
    notes = [Note(round(s.onset, 6), round(s.duration, 6), span_to_text(s)) for s in spans]
    for index, mark in enumerate(marks):
        text = mark_to_text(_with_channels(mark, renamed))
        notes.append(Note(round(mark.onset, 6), round(mark.duration, 6), text))
        if index % 10_000 == 0:
            progress(0.05 * index / len(marks))
    if annotations_only:
        # The header's start must be the second in which the first sample falls.
        start = recording.start
        if header and start and header.start != start.replace(microsecond=0):
            blank = Identification.nameless(start)
            identification = Identification(identification.patient, blank.recording, blank.start)
        fraction = start.microsecond / 1e6 if start else 0.0
        write_annotations_only(path, notes, identification, fraction, sample_bytes)
        return []
    if header and header.sample_bytes > sample_bytes:
        raise IedViewerError(
            f"{recording.name} has 24-bit samples, which EDF cannot hold. "
            f"Export it as {path.with_suffix('.bdf').name}."
        )
    notes = [*(note for note in recording.annotations if not is_exported_text(note.text)), *notes]
    progress = progress.part(0.05, 1)
    if header and recording.path:
        is_whole = isclose(recording.recorded_seconds, header.records * header.record_seconds)
        copy_edf(
            recording.path,
            header,
            (recording if is_whole else open_edf(recording.path)).spans,
            path,
            notes=notes,
            identification=identification,
            sample_bytes=sample_bytes,
            progress=progress,
        )
        return _renaming(renamed)
    return _renaming(renamed) + convert_to_edf(
        recording,
        labels,
        path,
        notes=notes,
        identification=identification,
        sample_bytes=sample_bytes,
        progress=progress,
    )


def _with_channels(mark: Mark, names: Mapping[str, str]) -> Mark:
    if not names:
        return mark
    channel, *involved = (names.get(name, name) for name in (mark.channel, *mark.channels))
    return replace(mark, channel=channel, channels=tuple(involved))


def _renaming(renamed: Mapping[str, str]) -> list[str]:
    listed = [f"{name} is {label}" for name, label in renamed.items()]
    if len(listed) > _RENAMINGS_LISTED:
        listed[_RENAMINGS_LISTED:] = [f"and {len(listed) - _RENAMINGS_LISTED} more"]
    return [f"EDF has short Latin labels and no types, so {', '.join(listed)}."] if listed else []
