"""GDF 1 and 2: a binary header, records as in EDF but of any number type, and a table of events."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, BinaryIO

from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.binary import (
    BinarySamples,
    Column,
    Run,
    record_size,
    whole_records,
)
from ied_viewer.recording.formats.fields import (
    UNKNOWN_START,
    bytes_at,
    checked_rate,
    fields_at,
    moment,
    trimmed,
)
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.limits import check_limits
from ied_viewer.recording.recording import Extent, Note, Span
from ied_viewer.recording.text import choose_code_page, decode_text
from ied_viewer.recording.timeline import UNTIMED_PAUSE
from ied_viewer.recording.units import stored_voltage

_DTYPES = {1: "i1", 2: "u1", 3: "<i2", 4: "<u2", 5: "<i4", 6: "<u4", 7: "<i8", 8: "<u8"}
_DTYPES |= {16: "<f4", 17: "<f8", 279: "<i3"}
_UNIT_CODES = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}
_NEW_SEGMENT = 0x7FFE


def read(path: Path, encoding: str | None) -> Contents:
    with path.open("rb") as file:
        if not (signature := re.match(rb"GDF (\d\.\d+)", bytes_at(file, 0, 8))):
            raise ValueError("it has no GDF header")
        version = float(signature[1])
        old = version < 1.9
        address = fields_at(file, 184, "<q")[0] if old else 256 * fields_at(file, 184, "<H")[0]
        stated, numerator, denominator, count = fields_at(file, 236, "<qIIH")
        seconds = (
            fields_at(file, 244, "<d")[0] if version >= 2.21 else numerator / (denominator or 1)
        )
        check_limits(path.name, channels=count)

        def each(offset: int, layout: str) -> tuple[Any, ...]:
            return fields_at(file, 256 + offset * count, "<" + layout * count)

        units = [_unit(text) for text in each(96, "8s" if old else "6s")]
        if not old:
            units = [_UNIT_CODES.get(c, u) for c, u in zip(each(102, "H"), units, strict=True)]
        digital = "q" if old else "d"
        ranges = each(104, "d"), each(112, "d"), each(120, digital), each(128, digital)
        columns = [
            _column(*row) for row in zip(each(220, "I"), each(216, "I"), *ranges, strict=True)
        ]
        labels = [trimmed(label) for label in each(0, "16s")]
        if not record_size(columns) or seconds <= 0:
            raise ValueError("it has no signals")
        records, warnings = whole_records(path, address, columns, stated if stated >= 0 else None)
        rates = [checked_rate(c.samples / seconds) if c.samples else 0.0 for c in columns]
        events: list[tuple[float, float, int]] = []
        if 0 <= stated <= records:  # the events follow the samples
            end = address + stated * record_size(columns)
            if (table := _events(file, end, version, max(rates))) is not None:
                records, warnings, events = stated, [], table
        start = _start(file, old)
        texts = [] if old else _event_texts(file, 256 * (count + 1), address)
    page = choose_code_page([*labels, *texts], encoding)
    if any(code == _NEW_SEGMENT and onset for onset, _, code in events):
        warnings.append(UNTIMED_PAUSE)
    sampled = [row for row, column in enumerate(columns) if column.samples]
    return Contents(
        inputs=[
            Input(page.decode(labels[row]), rates[row], units[row], bad=not columns[row].gain)
            for row in sampled
        ],
        read=BinarySamples(path, [columns[row] for row in sampled], [Run(address, records)]),
        spans=(Span(0.0, round(records * seconds, 9), 0.0),),
        files=[],
        identity=Extent(path, address, records * record_size(columns)),
        start=start,
        notes=[
            Note(
                onset, length, page.decode(texts[code - 1]) if 0 < code <= len(texts) else str(code)
            )
            for onset, length, code in events
        ],
        warnings=[*warnings, *page.warnings, *[UNKNOWN_START] * (not start)],
    )


def _unit(stored: bytes) -> str:
    return stored_voltage(trimmed(stored)) or decode_text(trimmed(stored))


def _column(kind: int, samples: int, bottom: float, top: float, low: float, high: float) -> Column:
    if kind not in _DTYPES:
        raise ValueError(f"it has samples of the unusual type {kind}")
    gain = (top - bottom) / (high - low) if high != low else 0.0
    return Column(_DTYPES[kind], gain, low - bottom / gain if gain else 0.0, samples)


def _start(file: BinaryIO, old: bool) -> datetime | None:
    with suppress(ValueError, OverflowError):
        if old:
            text = bytes_at(file, 168, 16).replace(b" ", b"0").replace(b"\0", b"0")
            *parts, hundredths = (int(text[n : n + 2]) for n in range(4, 16, 2))
            return moment(int(text[:4]), *parts, 10_000 * hundredths)
        days = fields_at(file, 168, "<Q")[0] / 2**32 - 367  # from the year 0
        return datetime.min + timedelta(milliseconds=round(days * 86_400_000))
    return None


def _events(
    file: BinaryIO, address: int, version: float, fastest: float
) -> list[tuple[float, float, int]] | None:
    """Onsets, durations and codes; None if what follows the samples is no table of events."""
    if file.seek(0, 2) == address:
        return []
    with suppress(ValueError):
        mode, short = fields_at(file, address, "<B3s")
        (long,) = fields_at(file, address + 4, "<I" if version < 1.94 else "<f")
        small = int.from_bytes(short, "little")
        rate, count = (small, long) if version < 1.94 else (long, small)
        rate = rate if rate > 0 else fastest
        if mode in (1, 3, 5, 7) or not count:
            positions = fields_at(file, address + 8, f"<{count}I")
            codes = fields_at(file, address + 8 + 4 * count, f"<{count}H")
            lengths = (
                fields_at(file, address + 8 + 8 * count, f"<{count}I") if mode & 2 else [0] * count
            )
            rows = zip(positions, lengths, codes, strict=True)
            return [((position - 1) / rate, length / rate, code) for position, length, code in rows]
    return None


def _event_texts(file: BinaryIO, address: int, end: int) -> list[bytes]:
    """The header's first tag describes the codes from 1 on."""
    while address + 4 < end:
        tag, stored = fields_at(file, address, "<B3s")
        size = int.from_bytes(stored, "little")
        if tag == 1:
            return bytes_at(file, address + 4, size).strip(b"\0").split(b"\0")
        address = address + 4 + size if tag else end
    return []
