"""The fields of a binary header."""

import struct
from datetime import datetime
from typing import Any, BinaryIO

UNKNOWN_START = "The start date or time is not valid, so times count from the start."


def bytes_at(file: BinaryIO, address: int, size: int) -> bytes:
    if address < 0 or size < 0 or address + size > file.seek(0, 2):
        raise ValueError("its header points past the end of the file")
    file.seek(address)
    return file.read(size)


def fields_at(file: BinaryIO, address: int, layout: str) -> tuple[Any, ...]:
    """`layout` is as for `struct`."""
    return struct.unpack(layout, bytes_at(file, address, struct.calcsize(layout)))


def trimmed(field: bytes) -> bytes:
    return field.split(b"\0")[0].strip()


def moment(*parts: int) -> datetime | None:
    """From the year down to the second or microsecond; None if there is no such time."""
    year, month, day, hour, minute, second, *rest = parts
    try:
        return datetime(year, month, day, hour, minute, second, rest[0] if rest else 0)
    except (ValueError, OverflowError):
        return None


def full_year(year: int) -> int:
    """As EDF counts two digits."""
    return year if year >= 100 else year + (2000 if year < 85 else 1900)


def checked_rate(rate: float) -> float:
    if not 0 < rate < float("inf"):
        raise ValueError("it gives no sampling rate")
    return float(round(rate)) if abs(rate - round(rate)) < 1e-9 * rate else float(rate)
