"""The header of an exported file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time

from ied_viewer.exchange.anonymity import NO_DATE
from ied_viewer.exchange.edf.labels import to_ascii
from ied_viewer.recording.edf_header import (
    BDF_MAGIC,
    FIXED_BYTES,
    MONTHS,
    SIGNAL_FIELD_WIDTHS,
    EdfHeader,
)
from ied_viewer.recording.text import decode_text

Fields = tuple[bytes, ...]

FIELD_WIDTH = 8
NO_PATIENT = b"X X X X"
# The physical range of an annotation signal means nothing. This spelling signs a file as ours.
OWN_ANNOTATION_RANGE = (b"-1.0000", b"1.00")

_DAY = rf"(?:0[1-9]|[12]\d|3[01])-(?:{'|'.join(MONTHS)})-\d{{4}}"
_PATIENT = re.compile(rf"(\S+) +([MFX]) +(X|{_DAY}) +(\S.*)", re.I)
_RECORDING = re.compile(rf"Startdate +(X|{_DAY}) +(\S+) +(\S+) +(\S.*)", re.I)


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
            NO_PATIENT,
            f"Startdate {'X' if start.date() == NO_DATE else day} X X X".encode(),
            f"{start:%d.%m.%y%H.%M.%S}".encode(),
        )

    @classmethod
    def copied(cls, header: EdfHeader) -> "Identification":
        """As stored, but for what EDF+ forbids: free text, other scripts, or a misspelt date."""
        blank = cls.nameless(header.start)
        patient, recording = (_printable(header.fixed[at : at + 80]) for at in (8, 88))
        if found := _PATIENT.fullmatch(patient):
            patient = f"{found[1]} {found[2].upper()} {found[3].upper()} {found[4]}"
        else:
            patient = f"{NO_PATIENT.decode()} {patient}"
        if found := _RECORDING.fullmatch(recording):
            recording = f"Startdate {found[1].upper()} {found[2]} {found[3]} {found[4]}"
        else:
            recording = f"{blank.recording.decode()} {recording}"
        start = blank.start if header.start else header.fixed[168:184]
        return cls(patient.encode(), recording.encode(), start)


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
        scale = (*OWN_ANNOTATION_RANGE, b"%d" % low, b"%d" % high)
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


def _printable(field: bytes) -> str:
    return to_ascii(decode_text(field)).strip()
