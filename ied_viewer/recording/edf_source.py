"""Samples of an EDF or BDF file, decoded by MNE.

Given the path, MNE trusts the extension, the units and the record times, and misplaces samples
when rates are mixed. So each read hands it a small, faultless EDF in memory instead: the wanted
samples as one record, under a header that holds only their ranges.
"""

import io
import logging
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.recording.contents import lost_file
from ied_viewer.recording.edf_header import BDF_MAGIC, FIXED_BYTES, EdfHeader, Signal
from ied_viewer.recording.formats.binary import read_exactly

_UNSCALED = (b"-1", b"1", b"-1", b"1")
# MNE holds several float64 copies of what it decodes.
_VALUES_AT_ONCE = 2_500_000
_decoding = threading.local()
# MNE's `verbose` argument sets a global level, which races between threads.
logging.getLogger("mne").addFilter(lambda _: not getattr(_decoding, "active", False))


class EdfSource:
    """Opens the file for each read, so that it can be moved or deleted meanwhile."""

    def __init__(self, path: Path, header: EdfHeader, signals: Mapping[str, Signal]) -> None:
        self._path = path
        self._header = header
        self._signals = dict(signals)
        self._record_bytes = header.record_bytes

    def read(self, names: Sequence[str], first: int, last: int) -> Floats:
        signals = [self._signals[name] for name in names]
        try:
            with self._path.open("rb", buffering=0) as file:
                digital = self._digital(file, signals, first, last)
        except (OSError, EOFError) as error:
            raise lost_file(self._path) from error
        data = np.empty((len(signals), last - first), np.float32)
        step = max(_VALUES_AT_ONCE // (last - first), 1)
        for row in range(0, len(signals), step):
            rows = slice(row, row + step)
            data[rows] = self._decoded(signals[rows], digital[rows], last - first)
        return data

    def _decoded(self, signals: list[Signal], digital: list[memoryview], samples: int) -> Floats:
        import mne.io

        excerpt = io.BytesIO(b"".join([self._clean_header(signals, samples), *digital]))
        read_raw = mne.io.read_raw_bdf if self._header.is_bdf else mne.io.read_raw_edf
        _decoding.active = True
        try:
            raw = read_raw(excerpt, preload=True, stim_channel=None)
        finally:
            _decoding.active = False
        data: Floats = raw.get_data()
        return data

    def _digital(
        self, file: BinaryIO, signals: list[Signal], first: int, last: int
    ) -> list[memoryview]:
        per_record, width = signals[0].samples, self._header.sample_bytes
        record, skip = divmod(first, per_record)
        count = (last - 1) // per_record + 1 - record
        start = self._header.header_bytes + record * self._record_bytes
        wanted = (last - first) * width
        if count == 1:  # a record may last ten minutes
            return [
                read_exactly(file, start + s.offset + skip * width, wanted).data for s in signals
            ]
        records = read_exactly(file, start, count * self._record_bytes).reshape(count, -1)
        return [
            records[:, s.offset : s.offset + s.size].ravel()[skip * width :][:wanted].data
            for s in signals
        ]

    def _clean_header(self, signals: list[Signal], samples: int) -> bytes:
        count = len(signals)
        fixed = (BDF_MAGIC if self._header.is_bdf else b"0").ljust(
            168
        ) + b"01.01.0000.00.00%-52d%-8d%-8d%-4d" % (FIXED_BYTES * (count + 1), 1, 1, count)
        ranges = [s.fields[3:7] if s.ranges else _UNSCALED for s in signals]
        return b"".join(
            [
                fixed,
                *(b"%-16d" % row for row in range(count)),
                b" " * (88 * count),
                *(_clean_number(field) for column in zip(*ranges, strict=True) for field in column),
                b" " * (80 * count),
                b"%-8d" % samples * count,
                b" " * (32 * count),
            ]
        )


def _clean_number(field: bytes) -> bytes:
    return field.split(b"\0")[0].replace(b",", b".").ljust(8)
