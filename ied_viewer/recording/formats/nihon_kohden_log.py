"""The notes of a Nihon Kohden recording, in its `.LOG`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ied_viewer.recording.formats.fields import bytes_at, fields_at, full_year, moment, trimmed
from ied_viewer.recording.recording import Span
from ied_viewer.recording.timeline import stored_at, time_at

_ENTRY_BYTES = 45
_FIRST_CONTINUATION = 22  # the block that has more text, and the fraction of the second
_TIMES = re.compile(rb"(\d\d)(\d\d)(\d\d)(?:\((\d{12})\))?")


class Entry(NamedTuple):
    """`elapsed` counts whole seconds of signal, without the pauses."""

    text: bytes
    elapsed: int
    fraction: float
    clock: datetime | None


def read_log(recording: Path, log: Path | None) -> tuple[list[Entry], list[str]]:
    """The entries, and a warning if some are lost. The signal opens without them."""
    if log is None:
        return [], [f"{recording.stem}.LOG is missing, so the recording has no notes."]
    entries: list[Entry | None] = []
    try:
        with log.open("rb") as file:
            (count,) = fields_at(file, 0x91, "B")
            for index in range(count):
                heads, tails = _block(file, index), []
                with suppress(ValueError):
                    if count < _FIRST_CONTINUATION:
                        tails = _block(file, index + _FIRST_CONTINUATION)
                entries += map(
                    _entry, heads, tails if len(tails) == len(heads) else [b""] * len(heads)
                )
    except (OSError, ValueError):
        entries.append(None)
    damaged = [f"{log.name} is damaged, so notes may be missing."] if None in entries else []
    return [entry for entry in entries if entry and entry.text], damaged


def place_entry(entry: Entry, spans: Sequence[Span], start: datetime | None) -> float:
    """Whole seconds of signal can fall on the wrong side of a pause; the clock tells which."""
    if len(spans) > 1 and entry.clock and start:
        time = (entry.clock - start).total_seconds()
        if min(abs(stored_at(spans, time) - entry.elapsed), abs(time - entry.elapsed)) < 2:
            return time + entry.fraction
    return time_at(spans, round(entry.elapsed + entry.fraction, 6))


def _block(file: BinaryIO, index: int) -> list[bytes]:
    (address,) = fields_at(file, 0x92 + 20 * index, "<I")
    count = fields_at(file, address + 0x12, "B")[0] if address else 0
    return [bytes_at(file, address + 0x14 + n * _ENTRY_BYTES, _ENTRY_BYTES) for n in range(count)]


def _entry(head: bytes, tail: bytes) -> Entry | None:
    if not (times := _TIMES.match(head, 20)):
        return None
    hours, minutes, seconds = map(int, times.groups()[:3])
    clock = None
    if times[4]:
        year, *rest = (int(times[4][n : n + 2]) for n in range(0, 12, 2))
        clock = moment(full_year(year), *rest)
    fraction = int(tail[24:30]) / 1e6 if tail[24:30].isdigit() else 0.0
    text = trimmed(head[:20].rstrip(b"\0") + tail[:20])
    return Entry(text, hours * 3600 + minutes * 60 + seconds, fraction, clock)
