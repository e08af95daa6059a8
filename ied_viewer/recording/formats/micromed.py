"""Micromed TRC, header type 4: one file, with named areas before interleaved samples."""

import struct
from datetime import timedelta
from pathlib import Path
from typing import Any, BinaryIO

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.binary import BinarySamples, Column, Run, whole_records
from ied_viewer.recording.formats.fields import (
    UNKNOWN_START,
    bytes_at,
    checked_rate,
    fields_at,
    moment,
    trimmed,
)
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.recording import Extent, Note
from ied_viewer.recording.text import choose_code_page
from ied_viewer.recording.timeline import spans_of, stretch_at

_AREAS = 15
_UNITS = {-1: "nV", 0: "uV", 1: "mV", 2: "V", 100: "%", 101: "bpm", 102: "none"}
# Whether it is bipolar, its two inputs, the logical and physical ranges, the unit, and the rate.
_ELECTRODE = "<xB6s6s5ih8xH"


def read(path: Path, encoding: str | None) -> Contents:
    with path.open("rb") as file:
        day, month, year, *clock = fields_at(file, 128, "6B")
        address, count, _, base_rate, width, compressed = fields_at(file, 138, "<I5H")
        (version,) = fields_at(file, 175, "B")
        if bytes_at(file, 176, 5) != b"ORDER" and b"MICROMED" not in bytes_at(file, 0, 32).upper():
            raise ValueError("it has no Micromed header")
        if version != 4 or compressed:
            kind = "compressed" if version == 4 else f"of header type {version}"
            raise IedViewerError(
                f"{path.name} is a Micromed TRC file, {kind}, which IED Viewer cannot read. "
                "Export it as EDF+ from SystemPlus or Brain Quick."
            )
        if width not in (1, 2, 4) or not count:
            raise ValueError("it gives no channels or no sample width")
        areas = {
            trimmed(name): (start, size)
            for name, start, size in struct.iter_unpack("<8sII", bytes_at(file, 176, 16 * _AREAS))
        }
        order = fields_at(file, areas[b"ORDER"][0], f"<{count}H")
        electrodes = [fields_at(file, areas[b"LABCOD"][0] + 128 * n, _ELECTRODE) for n in order]
        parts = _entries(file, areas.get(b"TRONCA"), "<II")
        events = [(at, at, trimmed(t)) for at, t in _entries(file, areas.get(b"NOTE"), "<I40s")]
        triggers = _entries(file, areas.get(b"TRIGGER"), "<IH")
        events += [(at, at, b"Trigger %d" % code) for at, code in triggers]
        for name in (b"EVENT A", b"EVENT B"):
            events += _marked_stretches(file, name, areas.get(name))
    if len({electrode[-1] for electrode in electrodes}) > 1:
        raise ValueError("its channels have different rates")
    rate = checked_rate(base_rate * electrodes[0][-1])
    columns = [
        Column(f"<u{width}", (top - bottom) / ((high - low + 1) or 1), ground)
        for _, _, _, low, high, ground, bottom, top, _, _ in electrodes
    ]
    samples, warnings = whole_records(path, address, columns)
    # A file that was cut down lists its parts: where each was in the whole, and where it is now.
    stamps = {0: 0.0} | {now: then / rate for then, now in parts if then or now}
    spans, about_gaps = spans_of(stamps.items(), samples, rate, 1 / rate)
    start = moment(1900 + year, month, day, *clock)
    labels = [_label(*electrode[:3]) for electrode in electrodes]
    events = [event for event in events if 0 < event[0] <= samples and event[2]]
    page = choose_code_page([*labels, *(text for _, _, text in events)], encoding)
    return Contents(
        inputs=[
            Input(page.decode(label), rate, _UNITS.get(electrode[-2], ""))
            for label, electrode in zip(labels, electrodes, strict=True)
        ],
        read=BinarySamples(path, columns, [Run(address, samples)]),
        spans=spans,
        files=[],
        identity=Extent(path, address),  # notes are added to the header
        start=start and start + timedelta(seconds=stamps[0]),
        notes=[
            Note(*stretch_at(spans, first / rate, max(last - first, 0) / rate), page.decode(text))
            for first, last, text in events
        ],
        warnings=[*warnings, *about_gaps, *page.warnings, *[UNKNOWN_START] * (not start)],
    )


def _entries(file: BinaryIO, area: tuple[int, int] | None, layout: str) -> list[tuple[Any, ...]]:
    address, size = area or (0, 0)
    whole = size - size % struct.calcsize(layout)
    return list(struct.iter_unpack(layout, bytes_at(file, address, whole)))


def _marked_stretches(
    file: BinaryIO, name: bytes, area: tuple[int, int] | None
) -> list[tuple[int, int, bytes]]:
    """The area has a description, then 100 beginnings and 100 ends."""
    if area is None or area[1] != 864:
        return []
    text, *limits = fields_at(file, area[0], "<64s200I")
    pairs = zip(limits[:100], limits[100:], strict=True)
    return [(first, last, trimmed(text) or name.title()) for first, last in pairs]


def _label(bipolar: int, positive: bytes, negative: bytes) -> bytes:
    """G2 is the common reference."""
    own, other = trimmed(positive), trimmed(negative)
    return own + b"-" + other if bipolar & 1 and other.upper() not in (b"", b"G2") else own
