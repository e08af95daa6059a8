"""Streaming records and their annotations into a file."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.exchange.edf.annotations import AnnotationSignal
from ied_viewer.exchange.edf.header import Identification, Layout
from ied_viewer.exchange.edf.replacing import check_same_recording
from ied_viewer.files import atomic_write
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.recording import Note

# Whole records, as pieces of records × bytes that stand side by side.
Block = Sequence[NDArray[np.uint8]]

BLOCK_BYTES = 2**20
_NOTES_A_RECORD = 200


def write_edf(
    path: Path,
    layout: Layout,
    blocks: Iterable[Block],
    *,
    notes: Iterable[Note],
    record_onsets: Floats,
    first_onset: float,
    progress: Progress = SILENT,
) -> None:
    annotations = AnnotationSignal(
        notes,
        record_onsets,
        first_onset,
        signal_bytes=layout.signal_bytes,
        sample_bytes=layout.sample_bytes,
    )
    step = max(2 * BLOCK_BYTES // (layout.signal_bytes + annotations.size), 1)
    buffer = np.empty((step, layout.signal_bytes + annotations.size), np.uint8)
    with atomic_write(path) as temporary:
        with temporary.open("wb") as file:
            file.write(layout.header(annotations.records, annotations.size))
            done = 0
            for block in blocks:
                for first in range(0, len(block[0]), step):
                    pieces = [piece[first : first + step] for piece in block]
                    count = len(pieces[0])
                    pieces.append(annotations.block(done, count))
                    file.write(np.concatenate(pieces, axis=1, out=buffer[:count]).data)
                    done += count
                    progress(done / annotations.records)
        check_same_recording(path, temporary)


def write_annotations_only(
    path: Path,
    notes: Sequence[Note],
    identification: Identification,
    first_onset: float,
    sample_bytes: int,
) -> None:
    """Records without signals last no time, so all start at 0 and the file has no gaps.

    Several small ones suit readers that limit a record's size.
    """
    onsets = np.zeros(max(-(-len(notes) // _NOTES_A_RECORD), 1))
    layout = Layout(
        identification=identification,
        signals=[],
        sample_bytes=sample_bytes,
        record_seconds=b"0",
        has_gaps=False,
    )
    blocks = [[np.empty((len(onsets), 0), np.uint8)]]
    write_edf(path, layout, blocks, notes=notes, record_onsets=onsets, first_onset=first_onset)
