"""Proof that an existing EDF file is our own export of this recording, and so may be replaced."""

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

import numpy as np

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.edf.header import NO_PATIENT, OWN_ANNOTATION_RANGE, Identification
from ied_viewer.exchange.mark_text import is_mark_text
from ied_viewer.exchange.span_text import is_exported_text
from ied_viewer.files import cannot_read
from ied_viewer.recording.edf_header import FIXED_BYTES, EdfHeader, looks_like_edf, read_header
from ied_viewer.recording.edf_notes import read_notes

_CHUNK_BYTES = 2**22


def check_own_export(path: Path, source: EdfHeader | None, *, annotations_only: bool) -> None:
    """What can be told before the export is written. `source` is the recording's own header."""
    try:
        if not path.is_file() or _is_plain_text(path):
            return
        header = read_header(path)
        is_ours = _is_ours(path, header)
    except OSError as error:
        raise IedViewerError(f"{cannot_read(path, error)} It was not replaced.") from error
    except IedViewerError as error:
        raise _refusal(path, "may be a damaged recording") from error
    if not _has_signals(header):
        if not is_ours:
            raise _refusal(path, "holds another program's annotations")
        return
    if not is_ours:
        raise _refusal(path, "is another recording, or a copy that IED Viewer did not export")
    if annotations_only:
        raise _refusal(path, "is a recording, and annotations alone would wipe out its signals")
    patients = [NO_PATIENT]
    if source:
        patients += [source.fixed[8:88], Identification.copied(source).patient]
    if header.fixed[8:88].strip() not in [patient[:80].strip() for patient in patients]:
        raise _refusal(path, "is an export of another recording")


def check_same_recording(path: Path, new: Path) -> None:
    """Every sample of `path` must be in `new`, and every note but our own. May raise OSError."""
    if not path.is_file() or _is_plain_text(path):
        return
    old_header, new_header = read_header(path), read_header(new)
    if not _has_signals(old_header):
        return
    step = max(_CHUNK_BYTES // max(old_header.record_bytes, new_header.record_bytes), 1)
    chunks = zip_longest(_samples(path, old_header, step), _samples(new, new_header, step))
    if _shape(old_header) != _shape(new_header) or any(old != fresh for old, fresh in chunks):
        raise _refusal(path, "is an export of another recording, or with other channel settings")
    old_notes, new_notes = _notes(path, old_header), _notes(new, new_header)
    if (old_header.fixed[8:88].strip(), new_header.fixed[8:88].strip()).count(NO_PATIENT):
        # One may be anonymous, with its words redacted.
        old_notes, new_notes = ({(t, "") for t, _ in notes} for notes in (old_notes, new_notes))
    if not old_notes <= new_notes:
        raise _refusal(path, "has notes that this recording lacks")


def _refusal(path: Path, cause: str) -> IedViewerError:
    return IedViewerError(f"{path.name} {cause}, so no export replaces it. Rename the export.")


def _is_plain_text(path: Path) -> bool:
    """Such as the empty file that reserves a name. No recording is that small."""
    with path.open("rb") as file:
        beginning = file.read(FIXED_BYTES)
    return len(beginning) < FIXED_BYTES and not looks_like_edf(beginning.ljust(FIXED_BYTES))


def _has_signals(header: EdfHeader) -> bool:
    return not all(signal.is_annotation for signal in header.signals)


def _is_ours(path: Path, header: EdfHeader) -> bool:
    """The first release's exports are known only by their marks."""
    last = header.signals[-1]
    if last.is_annotation and tuple(f.strip() for f in last.fields[3:5]) == OWN_ANNOTATION_RANGE:
        return True
    return any(is_mark_text(note.text) for note in read_notes(path, header).notes)


def _shape(header: EdfHeader) -> object:
    signals = [(s.samples, s.ranges) for s in header.signals if not s.is_annotation]
    return header.records, header.record_seconds, header.fixed[176:184], signals


def _samples(path: Path, header: EdfHeader, step: int) -> Iterator[bytes]:
    stored = [slice(s.offset, s.offset + s.size) for s in header.signals if not s.is_annotation]
    with path.open("rb") as file:
        file.seek(header.header_bytes)
        for first in range(0, header.records, step):
            chunk = file.read(min(step, header.records - first) * header.record_bytes)
            records = np.frombuffer(chunk, np.uint8).reshape(-1, header.record_bytes)
            yield b"".join(records[:, signal].tobytes() for signal in stored)


def _notes(path: Path, header: EdfHeader) -> set[tuple[float, str]]:
    notes = read_notes(path, header).notes
    return {(round(note.onset, 4), note.text) for note in notes if not is_exported_text(note.text)}
