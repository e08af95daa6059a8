"""The EDF and BDF header, read tolerantly.

MNE drops or misreads what decides times and scales: the file type, the units, the start and the
layout of the records.
"""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import accumulate
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.limits import check_limits
from ied_viewer.recording.text import decode_text
from ied_viewer.recording.units import stored_voltage

FIXED_BYTES = 256
BDF_MAGIC = b"\xffBIOSEMI"
# Widths of: label, transducer, unit, physical and digital range, prefilter, samples, reserved.
SIGNAL_FIELD_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_MAX_ANNOTATION_SIGNALS = 64


@dataclass(frozen=True)
class Signal:
    """`fields` are its stored header fields; `offset` and `size` are bytes within a record."""

    fields: tuple[bytes, ...]
    samples: int
    offset: int
    size: int

    @property
    def label(self) -> str:
        return decode_text(self.fields[0]).strip(" \0")

    @property
    def unit(self) -> str:
        return stored_voltage(self.fields[2]) or decode_text(self.fields[2])

    @property
    def is_annotation(self) -> bool:
        return self.fields[0].strip(b" \0").upper() in (b"EDF ANNOTATIONS", b"BDF ANNOTATIONS")

    @property
    def ranges(self) -> tuple[float, ...] | None:
        """Physical minimum and maximum, then digital; None if they define no scale."""
        values = tuple(_number(field) for field in self.fields[3:7])
        usable = all(map(math.isfinite, values)) and values[0] != values[1]
        return values if usable and values[2] != values[3] else None


@dataclass(frozen=True)
class EdfHeader:
    """`fixed` is the first 256 bytes. `records` counts the whole records that the file holds."""

    fixed: bytes
    signals: tuple[Signal, ...]
    records: int
    stated_records: int
    record_seconds: float

    @property
    def is_bdf(self) -> bool:
        return self.fixed.startswith(BDF_MAGIC)

    @property
    def sample_bytes(self) -> int:
        return 3 if self.is_bdf else 2

    @property
    def header_bytes(self) -> int:
        return FIXED_BYTES * (len(self.signals) + 1)

    @property
    def record_bytes(self) -> int:
        return sum(signal.size for signal in self.signals)

    @property
    def start(self) -> datetime | None:
        """To the second; EDF+ keeps the fraction in the first record."""
        numbers = [int(n) for n in re.findall(rb"\d+", self.fixed[176:184])]
        try:
            hour, minute, second = numbers
            return datetime.combine(self._date(), time(hour, minute, second))
        except ValueError:
            return None

    def _date(self) -> date:
        full = re.match(r"Startdate (\d\d)-(\w{3})-(\d{4})", self.fixed[88:168].decode("latin-1"))
        if full and full[2].upper() in MONTHS:
            return date(int(full[3]), MONTHS.index(full[2].upper()) + 1, int(full[1]))
        day, month, year = (int(n) for n in re.findall(rb"\d+", self.fixed[168:176]))
        return date(year + (2000 if year < 85 else 1900), month, day)


def looks_like_edf(beginning: bytes) -> bool:
    """Judge by content, since extensions lie."""
    version = beginning.startswith(BDF_MAGIC) or beginning[:8].strip(b" \0") == b"0"
    return version and len(beginning) >= FIXED_BYTES


def read_header(path: Path) -> EdfHeader:
    """Raises `IedViewerError` for a damaged header, and `OSError` for an unreadable file."""

    def damaged(cause: str) -> IedViewerError:
        return IedViewerError(
            f"The EDF header of {path.name} is damaged: {cause}. Export the recording again."
        )

    with path.open("rb") as file:
        fixed = file.read(FIXED_BYTES)
        if not looks_like_edf(fixed):
            raise IedViewerError(f"{path.name} is not an EDF or BDF file.")
        count = _number(fixed[252:256])
        if not (count >= 1 and count.is_integer()):
            raise damaged("it gives no number of signals")
        stored = file.read(FIXED_BYTES * int(count))
    if len(stored) < FIXED_BYTES * count:
        check_limits(path.name, channels=int(count) - _MAX_ANNOTATION_SIGNALS)
        raise damaged("the file ends inside it")
    columns = [
        [stored[start * int(count) + row * width :][:width] for row in range(int(count))]
        for start, width in zip(
            accumulate((0, *SIGNAL_FIELD_WIDTHS)), SIGNAL_FIELD_WIDTHS, strict=False
        )
    ]
    signals: list[Signal] = []
    offset = 0
    for fields in zip(*columns, strict=True):
        samples = _number(fields[8])
        if not (samples >= 0 and samples.is_integer()):
            raise damaged(f"signal {len(signals) + 1} has no sample count")
        size = int(samples) * (3 if fixed.startswith(BDF_MAGIC) else 2)
        signals.append(Signal(fields, int(samples), offset, size))
        offset += size
    seconds, stated = _number(fixed[244:252]), _number(fixed[236:244])
    has_signal = any(not signal.is_annotation for signal in signals)
    if offset == 0:
        raise damaged("its records are empty")
    if not (math.isfinite(seconds) and (seconds > 0 or not has_signal)):
        raise damaged("it gives no record length")
    stated_records = int(stated) if math.isfinite(stated) else -1
    records = (path.stat().st_size - FIXED_BYTES - len(stored)) // offset
    check_limits(
        path.name,
        channels=sum(not signal.is_annotation for signal in signals),
        seconds=max(records, stated_records) * seconds,
    )
    return EdfHeader(fixed, tuple(signals), records, stated_records, seconds)


def _number(field: bytes) -> float:
    try:
        return float(field.split(b"\0")[0].replace(b",", b"."))
    except ValueError:
        return math.nan
