"""A copy of an EDF or BDF file with new annotations. Samples are moved, and never decoded."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.exchange.edf.header import Fields, Identification, Layout
from ied_viewer.exchange.edf.labels import LABEL_WIDTH, ascii_labels, to_ascii
from ied_viewer.exchange.edf.writing import BLOCK_BYTES, Block, write_edf
from ied_viewer.progress import Progress
from ied_viewer.recording.edf_header import EdfHeader
from ied_viewer.recording.edf_notes import read_notes
from ied_viewer.recording.mne_source import lost_file
from ied_viewer.recording.recording import Note, Span
from ied_viewer.recording.text import decode_text
from ied_viewer.recording.units import normalise_unit


def copy_edf(
    source: Path,
    header: EdfHeader,
    spans: Sequence[Span],
    path: Path,
    *,
    notes: Sequence[Note],
    identification: Identification,
    sample_bytes: int,
    progress: Progress,
) -> None:
    """`notes` replace the source's. `sample_bytes` may be more than the source's, never less."""
    try:
        first_onset = read_notes(source, replace(header, records=1)).first_onset
    except OSError as error:
        raise lost_file(source) from error
    layout = Layout(
        identification=identification,
        signals=_valid_fields(header),
        sample_bytes=sample_bytes,
        record_seconds=header.fixed[244:252].split(b"\0")[0].replace(b",", b"."),
        has_gaps=header.fixed[195:197] == b"+D" or len(spans) > 1,
    )
    blocks = _blocks(source, header)
    if sample_bytes > header.sample_bytes:
        blocks = ([_widened(piece) for piece in block] for block in blocks)
    write_edf(
        path,
        layout,
        blocks,
        notes=notes,
        record_onsets=_record_onsets(header, spans),
        first_onset=first_onset,
        progress=progress,
    )


def _valid_fields(header: EdfHeader) -> list[Fields]:
    """As stored, but in printable ASCII and with decimal points, which strict readers demand."""
    signals = [signal for signal in header.signals if not signal.is_annotation]
    labels = ascii_labels([signal.label for signal in signals], LABEL_WIDTH)

    def text(field: bytes) -> bytes:
        return to_ascii(decode_text(field)).encode()

    return [
        (
            label.encode(),
            text(signal.fields[1]),
            to_ascii(
                signal.unit if signal.unit.isascii() else normalise_unit(signal.unit)
            ).encode(),
            *(number.split(b"\0")[0].replace(b",", b".").strip() for number in signal.fields[3:7]),
            text(signal.fields[7]),
            b"%d" % signal.samples,
            text(signal.fields[9]),
        )
        for signal, label in zip(signals, labels, strict=True)
    ]


def _record_onsets(header: EdfHeader, spans: Sequence[Span]) -> Floats:
    stored = np.arange(header.records) * header.record_seconds
    owners = np.searchsorted([s.stored for s in spans], stored + header.record_seconds / 2) - 1
    onsets: Floats = stored + np.array([span.start - span.stored for span in spans])[owners]
    return onsets


def _blocks(source: Path, header: EdfHeader) -> Iterator[Block]:
    runs: list[slice] = []
    for signal in header.signals:
        if not signal.is_annotation:
            start = runs.pop().start if runs and runs[-1].stop == signal.offset else signal.offset
            runs.append(slice(start, signal.offset + signal.size))
    step = max(BLOCK_BYTES // header.record_bytes, 1)
    buffer = np.empty((step, header.record_bytes), np.uint8)
    try:
        with source.open("rb") as file:
            file.seek(header.header_bytes)
            for first in range(0, header.records, step):
                records = buffer[: header.records - first]
                if file.readinto(records.data) < records.size:
                    raise EOFError
                yield [records[:, run] for run in runs]
    except (OSError, EOFError) as error:
        raise lost_file(source) from error


def _widened(piece: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """16-bit samples as 24-bit samples of the same value."""
    wide = np.ascontiguousarray(piece).view("<i2").astype("<i4")
    return wide[..., None].view(np.uint8)[..., :3].reshape(len(piece), -1)
