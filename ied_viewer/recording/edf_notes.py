"""The annotation signals of EDF+: notes, and the time of each record."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.recording.edf_header import EdfHeader
from ied_viewer.recording.recording import Note
from ied_viewer.recording.text import CodePage, choose_code_page

_STAMP = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d*\.?\d*))?")
_STAMP_ALONE = re.compile(rb"([+-]\d+\.?\d*)\x14\x14?\0*")


@dataclass(frozen=True)
class EdfNotes:
    """`first_onset` is the first sample's time after the header's start; the rest count from it.

    `record_onsets` is NaN for a record without a time stamp. `code_page` is also the labels'.
    """

    notes: tuple[Note, ...]
    record_onsets: Floats
    first_onset: float
    code_page: CodePage


def parse_annotation_lists(stored: bytes) -> Iterator[tuple[float, float, list[bytes]]]:
    """Yield the onset, duration and texts of each time-stamped list in one signal's bytes."""
    for chunk in filter(None, stored.rstrip(b"\0").split(b"\0")):
        first, *parts = chunk.removesuffix(b"\x14").split(b"\x14")
        if not (stamp := _STAMP.fullmatch(first)):
            continue
        texts: list[bytes] = []
        for position, part in enumerate(parts):
            # Nihon Kohden omits the NUL between lists: a stamp then follows a text and has one.
            if texts and position < len(parts) - 1 and (following := _STAMP.fullmatch(part)):
                yield _timed(stamp, texts)
                stamp, texts = following, []
            else:
                texts.append(part)
        yield _timed(stamp, texts)


def read_notes(path: Path, header: EdfHeader, encoding: str | None = None) -> EdfNotes:
    """Reads only the annotation signals' bytes, so a day's file takes a fraction of a second."""
    signals = [signal for signal in header.signals if signal.is_annotation and signal.size]
    onsets = np.full(header.records, np.nan)
    found: list[tuple[float, float, bytes]] = []
    with path.open("rb", buffering=0) as file:
        for signal in signals:
            keeps_time = signal is signals[0]
            start, step = header.header_bytes + signal.offset, header.record_bytes
            for record in range(header.records):
                file.seek(start + record * step)
                stored = file.read(signal.size)
                if keeps_time and (alone := _STAMP_ALONE.fullmatch(stored)):
                    onsets[record] = float(alone[1])
                    continue
                for index, (onset, duration, texts) in enumerate(parse_annotation_lists(stored)):
                    if keeps_time and index == 0 and not any(texts[:1]):
                        onsets[record] = onset
                    found += [(onset, duration, text) for text in texts if text]
    has_samples = any(not signal.is_annotation for signal in header.signals)
    first = float(onsets[0]) if header.records and np.isfinite(onsets[0]) else 0.0
    # Without samples the first stamp is only the fraction of the start time.
    first = first if has_samples or 0 <= first < 1 else 0.0
    found.sort(key=lambda entry: entry[0])
    labels = [signal.fields[0] for signal in header.signals]
    page = choose_code_page([*labels, *(text for _, _, text in found)], encoding)
    notes = tuple(Note(round(t - first, 9), d, page.decode(text)) for t, d, text in found)
    return EdfNotes(notes, onsets - first, first, page)


def _timed(stamp: re.Match[bytes], texts: list[bytes]) -> tuple[float, float, list[bytes]]:
    duration = (stamp[2] or b"").rstrip(b".")
    return float(stamp[1]), float(duration or 0), texts
