"""Nicolet's export: a `.head` of text, and interleaved samples in a `.data`."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.binary import BinarySamples, Column, Run, whole_records
from ied_viewer.recording.formats.companions import (
    companion,
    missing,
    number,
    read_lines,
    settings_in,
)
from ied_viewer.recording.formats.fields import UNKNOWN_START, checked_rate
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.recording import Extent, Span
from ied_viewer.recording.text import choose_code_page


def read(path: Path, encoding: str | None) -> Contents:
    header = settings_in(read_lines(path))
    rate = checked_rate(number(header, "sample_freq"))
    if (data := companion(path, ".data")) is None:
        raise missing(path, f"{path.stem}.data", "samples")
    labels = header.get("elec_names", b"").strip(b"[]").split(b",")
    if number(header, "num_channels", len(labels)) != len(labels) or labels == [b""]:
        raise ValueError("its elec_names do not name each channel")
    if (width := number(header, "sample_bytes", 2)) not in (2, 4):
        raise ValueError("its sample_bytes are neither 2 nor 4")
    columns = [Column(f"<i{width:.0f}", number(header, "conversion_factor"))] * len(labels)
    stated = int(number(header, "num_samples", 0)) or None
    samples, warnings = whole_records(data, 0, columns, stated)
    start = None
    with suppress(ValueError):
        start = datetime.fromisoformat(header.get("start_ts", b"").decode()).replace(tzinfo=None)
    page = choose_code_page(labels, encoding)
    return Contents(
        inputs=[Input(page.decode(label).strip(), rate) for label in labels],
        read=BinarySamples(data, columns, [Run(0, samples)]),
        spans=(Span(0.0, samples / rate, 0.0),),
        files=[data],
        identity=Extent(data),
        start=start,
        warnings=[*warnings, *page.warnings, *[UNKNOWN_START] * (not start)],
    )
