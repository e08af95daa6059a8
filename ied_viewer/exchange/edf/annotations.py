"""The annotation signal of an exported file: which note goes into which record."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.recording.recording import Note

_FREE_BYTES = 4 * 2**20
_DELIMITERS = bytes.maketrans(b"\0\x14\x15", b"   ")


class AnnotationSignal:
    """Each note goes into the record of its onset.

    Every record has the same room, so a dense burst would swell the whole file. Such a burst
    spills into the neighbouring records instead, which EDF+ allows.
    """

    def __init__(
        self,
        notes: Iterable[Note],
        record_onsets: Floats,
        first_onset: float,
        *,
        signal_bytes: int,
        sample_bytes: int,
    ) -> None:
        """Onsets count from the first sample, which is `first_onset` after the header's start."""
        ordered = sorted(notes, key=lambda note: note.onset)
        self.records = len(record_onsets)
        self._stamps = _time_stamps(record_onsets + first_onset)
        lists = [_annotation_list(note, first_onset) for note in ordered]
        sizes = [len(entry) for entry in lists]
        starts = np.maximum.accumulate(record_onsets)
        homes = (np.searchsorted(starts, [n.onset for n in ordered], "right") - 1).clip(0)
        if not signal_bytes:  # such records have no time of their own
            homes = np.arange(len(ordered)) * self.records // max(len(ordered), 1)
        fullest = int(np.bincount(homes, sizes).max(initial=0))
        enough = sum(sizes) // self.records + max(sizes, default=0) + 1
        room = min(fullest, max(enough, signal_bytes // 8, _FREE_BYTES // self.records))
        self._lists: dict[int, list[bytes]] = {}
        places = homes.tolist()
        if room < fullest:
            places = _spread(places, sizes, room, self.records)
        for record, entry in zip(places, lists, strict=True):
            self._lists.setdefault(record, []).append(entry)
        self.size = -(-(self._stamps.itemsize + 1 + room) // sample_bytes) * sample_bytes

    def block(self, first: int, count: int) -> NDArray[np.uint8]:
        """The bytes of `count` records, records × `size`."""
        block = self._stamps[first : first + count].astype(f"S{self.size}")
        for record in filter(self._lists.__contains__, range(first, first + count)):
            block[record - first] = b"".join([self._stamps[record], b"\0", *self._lists[record]])
        return block.view(np.uint8).reshape(count, self.size)


def _time_stamps(onsets: Floats) -> NDArray[np.bytes_]:
    """The empty annotation that opens each record, without its closing NUL."""
    if (onsets % 1 == 0).all():  # the usual case, and several times faster
        return np.array([b"%+d\x14\x14" % onset for onset in onsets.astype(int).tolist()])
    return np.array([_signed(onset) + b"\x14\x14" for onset in onsets.tolist()])


def _signed(seconds: float) -> bytes:
    return (b"%+.9f" % seconds).rstrip(b"0").rstrip(b".")


def _annotation_list(note: Note, first_onset: float) -> bytes:
    duration = b"\x15" + _signed(note.duration)[1:] if note.duration > 0 else b""
    text = note.text.encode(errors="replace").translate(_DELIMITERS)
    return b"%s%s\x14%s\x14\0" % (_signed(note.onset + first_onset), duration, text)


def _spread(homes: Sequence[int], sizes: Sequence[int], room: int, records: int) -> list[int]:
    """Push what does not fit to later records; then pull back what ran past the last one."""
    pushed = _push(homes, sizes, room)
    pulled = _push([max(records - 1 - place, 0) for place in reversed(pushed)], sizes[::-1], room)
    return [records - 1 - place for place in reversed(pulled)]


def _push(homes: Sequence[int], sizes: Sequence[int], room: int) -> list[int]:
    places, record, used = [], 0, 0
    for home, size in zip(homes, sizes, strict=True):
        if home > record or used + size > room:
            record, used = max(home, record + 1), 0
        used += size
        places.append(record)
    return places
