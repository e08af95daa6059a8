"""EGI simple binary: a short header, then the sensors and a column for each kind of event."""

from pathlib import Path

import numpy as np

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.contents import Contents, ReadRows
from ied_viewer.recording.formats.binary import BinarySamples, Column, Run, whole_records
from ied_viewer.recording.formats.fields import UNKNOWN_START, checked_rate, fields_at, moment
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.recording import Extent, Note, Span
from ied_viewer.recording.text import choose_code_page
from ied_viewer.recording.timeline import UNTIMED_PAUSE

_DTYPES = {2: ">i2", 4: ">f4", 6: ">f8"}
_SAMPLES_AT_A_TIME = 100_000


def read(path: Path, encoding: str | None) -> Contents:
    with path.open("rb") as file:
        version, *clock, milliseconds, rate, count, _, bits, extent = fields_at(file, 0, ">i6hi5h")
        if version not in _DTYPES:
            raise IedViewerError(
                f"{path.name} is a segmented EGI file, which IED Viewer cannot read. "
                "Export the continuous recording from Net Station, as EDF+ or simple binary."
            )
        stated, kinds = fields_at(file, 30, ">ih")
        codes = fields_at(file, 36, "4s" * kinds)
    if count < 1:
        raise ValueError("it gives no channels")
    rate, address = checked_rate(rate), 36 + 4 * kinds
    gain = extent / 2**bits if extent and bits else 1.0
    columns = [Column(_DTYPES[version], gain)] * count + [Column(_DTYPES[version])] * kinds
    samples, warnings = whole_records(path, address, columns, stated)
    read_rows = BinarySamples(path, columns, [Run(address, samples)])
    page = choose_code_page(codes, encoding)
    notes = [
        Note(sample / rate, 0.0, page.decode(codes[kind]).strip(" \0"))
        for kind, sample in _events(read_rows, list(range(count, count + kinds)), samples)
    ]
    if any(note.text == "epoc" and note.onset for note in notes):
        warnings.append(UNTIMED_PAUSE)
    start = moment(*clock, 1000 * milliseconds)
    return Contents(
        inputs=[Input(f"E{n}", rate, type=ChannelType.SCALP) for n in range(1, count + 1)],
        read=read_rows,
        spans=(Span(0.0, samples / rate, 0.0),),
        files=[],
        identity=Extent(path, address),
        start=start,
        notes=notes,
        warnings=[*warnings, *[UNKNOWN_START] * (not start)],
    )


def _events(read_rows: ReadRows, rows: list[int], samples: int) -> list[tuple[int, int]]:
    """The kind and first sample of each."""
    found = []
    before = np.zeros((len(rows), 1), bool)
    for first in range(0, samples if rows else 0, _SAMPLES_AT_A_TIME):
        active = read_rows(rows, first, min(first + _SAMPLES_AT_A_TIME, samples)) != 0
        rising = active & ~np.hstack([before, active[:, :-1]])
        found += [(kind, first + sample) for kind, sample in np.argwhere(rising).tolist()]
        before = active[:, -1:]
    return found
