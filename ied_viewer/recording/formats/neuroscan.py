"""Neuroscan CNT: a binary header, samples of 16 or 32 bits, and a table of events."""

import re
import struct
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.binary import BinarySamples, Column, Run, whole_records
from ied_viewer.recording.formats.fields import (
    UNKNOWN_START,
    bytes_at,
    checked_rate,
    fields_at,
    full_year,
    moment,
    trimmed,
)
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.limits import check_limits
from ied_viewer.recording.recording import Extent, Note, Span
from ied_viewer.recording.text import choose_code_page
from ied_viewer.recording.timeline import UNTIMED_PAUSE

# The label, whether it is bad, the baseline, the sensitivity and the calibration.
_ELECTRODE = "<10s4xB32xh10xf8xf"
_EVENTS = {1: "<HBBI", 2: "<HBBI11x", 3: "<HBBI11x"}
_STOPPED = 0xE


def read(path: Path, encoding: str | None) -> Contents:
    size = path.stat().st_size
    with path.open("rb") as file:
        count, rate = fields_at(file, 370, "<H4xH")
        (stated,) = fields_at(file, 864, "<i")
        table, block = fields_at(file, 886, "<I4xi")
        address = 900 + 75 * count
        if not count or address > size:
            raise ValueError("it has no Neuroscan header")
        check_limits(path.name, channels=count)
        rate = checked_rate(rate)
        electrodes = [fields_at(file, 900 + 75 * n, _ELECTRODE) for n in range(count)]
        table += (max(size - table, 0) >> 32) << 32  # its field overflows in a large file
        has_table = address < table <= size
        end = table if has_table else size
        fitting = [width for width in (2, 4) if stated * count * width == (table or size) - address]
        width = fitting[0] if fitting else _likely_width(file, address, end, count)
        events = _events(file, table, address, count * width) if has_table else []
        start = _start(*fields_at(file, 225, "10s12s"))
    each = max(block // width, 1)  # old amplifiers wrote a block of each channel in turn
    columns = [
        Column(f"<i{width}", sensitivity * calibration / 204.8, baseline, each)
        for _, _, baseline, sensitivity, calibration in electrodes
    ]
    records, rest = divmod(end - address, count * width * each)
    warnings = []
    if table > size:
        warnings = [f"The file is truncated: it ends after {records * each / rate:,.1f} s."]
    elif not has_table:
        warnings = whole_records(path, address, columns)[1]
    elif 0 < stated < records * each and not fitting and records * each - stated < rate:
        records = stated // each  # padded
    elif rest:
        warnings = [f"The samples do not fit the {count} channels, so the traces may be wrong."]
    if events is None:
        warnings.append("The table of events is damaged, so the recording has no notes.")
    elif any(not text and 0 < sample < records * each - rate for sample, text in events):
        warnings.append(UNTIMED_PAUSE)
    page = choose_code_page([trimmed(electrode[0]) for electrode in electrodes], encoding)
    return Contents(
        inputs=[Input(page.decode(trimmed(e[0])), rate, bad=bool(e[1])) for e in electrodes],
        read=BinarySamples(path, columns, [Run(address, records)]),
        spans=(Span(0.0, records * each / rate, 0.0),),
        files=[],
        identity=Extent(path, address, end - address),
        start=start,
        notes=[Note(sample / rate, 0.0, text) for sample, text in events or () if text],
        warnings=[*warnings, *page.warnings, *[UNKNOWN_START] * (not start)],
    )


def _likely_width(file: BinaryIO, address: int, end: int, count: int) -> int:
    """The header does not say. Read as 16 bits, wide samples repeat only every second frame."""
    frames = min((end - address) // (4 * count), 2000)
    if frames < 4 or (end - address) % (4 * count) == 2 * count:
        return 2
    middle = address + ((end - address) // (4 * count) - frames) // 2 * 4 * count
    halves = np.frombuffer(bytes_at(file, middle, frames * 4 * count), "<i2").astype(float)
    # The upper half of a wide sample hardly moves, while its lower half does.
    moves = np.abs(np.diff(halves.reshape(frames, count, 2), axis=0)).mean(axis=0)
    lower, upper = np.median(moves, axis=0)
    return 4 if upper < 0.1 * lower else 2


def _events(file: BinaryIO, table: int, address: int, frame: int) -> list[tuple[int, str]] | None:
    """Samples and texts, which are empty where the recording was stopped."""
    if table == file.seek(0, 2):
        return []
    try:
        kind, size = fields_at(file, table, "<BI")
        rows = (
            list(struct.iter_unpack(_EVENTS[kind], bytes_at(file, table + 9, size))) if size else []
        )
    except (ValueError, KeyError, struct.error):
        return None
    events = []
    for stimulus, key, flags, offset in rows:
        sample = offset if kind == 3 else (offset - address) // frame
        text = f"Keypad {flags & 15}" if flags & 15 else f"Key {key}" if key else str(stimulus)
        if flags >> 4 == _STOPPED or text != "0":
            events.append((max(sample - 1, 0), "" if text == "0" else text))
    return events


def _start(date: bytes, time: bytes) -> datetime | None:
    """The month comes first, unless it cannot."""
    parts = [int(part) for part in re.findall(rb"\d+", trimmed(date) + b" " + trimmed(time))]
    if len(parts) < 6:
        return None
    month, day = parts[:2] if parts[0] <= 12 else parts[1::-1]
    return moment(full_year(parts[2]), month, day, *parts[3:6])
