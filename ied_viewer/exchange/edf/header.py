"""The header of an exported file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time

from ied_viewer.exchange.anonymity import NO_DATE
from ied_viewer.recording.edf_header import (
    BDF_MAGIC,
    FIXED_BYTES,
    MONTHS,
    SIGNAL_FIELD_WIDTHS,
    EdfHeader,
)

Fields = tuple[bytes, ...]

_DATE = rb"(X|\d\d-[A-Za-z]{3}-\d{4})"
_PATIENT = re.compile(rb"\S+ [MFX] " + _DATE + rb" \S.*", re.S)
_RECORDING = re.compile(rb"Startdate " + _DATE + rb" \S+ \S+ \S.*", re.S)


@dataclass(frozen=True)
class Identification:
    """The header's fields that say who was recorded and when."""

    patient: bytes
    recording: bytes
    start: bytes

    @classmethod
    def nameless(cls, start: datetime | None) -> "Identification":
        start = start or datetime.combine(NO_DATE, time())
        day = f"{start.day:02}-{MONTHS[start.month - 1]}-{start.year:04}"
        return cls(
            b"X X X X",
            f"Startdate {'X' if start.date() == NO_DATE else day} X X X".encode(),
            f"{start:%d.%m.%y%H.%M.%S}".encode(),
        )

    @classmethod
    def copied(cls, header: EdfHeader) -> "Identification":
        """As stored, but for what EDF+ forbids: plain EDF's free text, or a misspelt start."""
        stored = cls(header.fixed[8:88], header.fixed[88:168], header.fixed[168:184])
        blank = cls.nameless(header.start)
        if header.start and not re.fullmatch(rb"(\d\d\.\d\d\.\d\d){2}", stored.start):
            stored = replace(stored, start=blank.start)
        if header.fixed[195:197] in (b"+C", b"+D"):
            return stored
        if not _PATIENT.fullmatch(stored.patient):
            stored = replace(stored, patient=b"%s %s" % (blank.patient, stored.patient.strip()))
        if not _RECORDING.fullmatch(stored.recording):
            text = b"%s %s" % (blank.recording, stored.recording.strip())
            stored = replace(stored, recording=text)
        return stored


@dataclass(frozen=True, kw_only=True)
class Layout:
    """An exported file, all but its annotation signal. `sample_bytes` is 3 for BDF, else 2."""

    identification: Identification
    signals: Sequence[Fields]
    sample_bytes: int
    record_seconds: bytes
    has_gaps: bool

    @property
    def signal_bytes(self) -> int:
        """The size of a record without its annotations."""
        return self.sample_bytes * sum(int(fields[8]) for fields in self.signals)

    def header(self, records: int, annotation_bytes: int) -> bytes:
        """With one annotation signal, after the others."""
        kind = b"BDF" if self.sample_bytes == 3 else b"EDF"
        low, high = digital_range(self.sample_bytes)
        samples = b"%d" % (annotation_bytes // self.sample_bytes)
        scale = (b"-1", b"1", b"%d" % low, b"%d" % high)
        signals = [*self.signals, (kind + b" Annotations", b"", b"", *scale, b"", samples, b"")]
        fields = [
            (BDF_MAGIC if kind == b"BDF" else b"0", 8),
            (self.identification.patient, 80),
            (self.identification.recording, 80),
            (self.identification.start, 16),
            (b"%d" % (FIXED_BYTES * (len(signals) + 1)), 8),
            (kind + (b"+D" if self.has_gaps else b"+C"), 44),
            (b"%d" % records, 8),
            (self.record_seconds, 8),
            (b"%d" % len(signals), 4),
            *((s[i], width) for i, width in enumerate(SIGNAL_FIELD_WIDTHS) for s in signals),
        ]
        return b"".join(value[:width].ljust(width) for value, width in fields)


def digital_range(sample_bytes: int) -> tuple[int, int]:
    half = 1 << (8 * sample_bytes - 1)
    return -half, half - 1
