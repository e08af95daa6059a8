"""Samples that lie in a file as plain numbers, which is how most formats keep them.

They are read here because the libraries' readers are slow, close gaps, fail on code pages or load
the whole file. The tests compare the results with MNE's readers.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Floats

_BYTES_AT_A_TIME = 1 << 22
# Few enough for their float64 copies to stay in the processor's cache.
_VALUES_SCALED_AT_A_TIME = 1 << 16


class Column(NamedTuple):
    """One channel's `samples` in each record. A value is (stored − `zero`) × `gain`."""

    dtype: str
    gain: float = 1.0
    zero: float = 0.0
    samples: int = 1

    @property
    def size(self) -> int:
        return self.samples * (3 if self.dtype == "<i3" else np.dtype(self.dtype).itemsize)


class Run(NamedTuple):
    """Records that follow each other in the file."""

    address: int
    records: int


def record_size(columns: Sequence[Column]) -> int:
    return sum(column.size for column in columns)


def whole_records(
    path: Path, address: int, columns: Sequence[Column], stated: int | None = None
) -> tuple[int, list[str]]:
    """How many the file holds from `address` to its end, and a warning if that is unexpected."""
    records, rest = divmod(max(path.stat().st_size - address, 0), record_size(columns))
    if stated is not None and stated != records:
        state = "truncated" if records < stated else "longer than stated"
        each = columns[0].samples
        return records, [
            f"{path.name} is {state}: it holds {records * each:,} samples a channel, "
            f"and its header says {stated * each:,}."
        ]
    uneven = (
        f"The size of {path.name} does not fit its {len(columns)} channels. Either its end was "
        "cut off, or the header is another file's and the traces are wrong."
    )
    return records, [uneven] if rest else []


class BinarySamples:
    """Opens the file for each read, so that it can be moved or deleted meanwhile."""

    def __init__(self, path: Path, columns: Sequence[Column], runs: Sequence[Run]) -> None:
        self._path, self._columns, self._runs = path, columns, runs
        self._offsets = [0, *accumulate(column.size for column in columns)]
        self._firsts = [0, *accumulate(run.records for run in runs)]
        self._interleaved = {(c.dtype, c.samples) for c in columns} == {(columns[0].dtype, 1)}

    def __call__(self, rows: list[int], first: int, last: int) -> Floats:
        columns = [self._columns[row] for row in rows]
        zeros, gains = np.array([(c.zero, c.gain) for c in columns]).T[:, :, None]
        each, size = columns[0].samples, self._offsets[-1]
        data = np.empty((len(rows), last - first), np.float32)
        with self._path.open("rb", buffering=0) as file:
            done = first
            while done < last:
                record, skip = divmod(done, each)
                index = bisect_right(self._firsts, record) - 1
                if index == len(self._runs):
                    raise EOFError
                count = min(self._firsts[index + 1] - record, max(_BYTES_AT_A_TIME // size, 1))
                wanted = min(count * each - skip, last - done)
                address = self._runs[index].address + (record - self._firsts[index]) * size
                stored = self._stored(file, address, rows, skip, wanted)
                _scale(stored, zeros, gains, data[:, done - first :][:, :wanted])
                done += wanted
        return data

    def _stored(
        self, file: BinaryIO, address: int, rows: list[int], skip: int, wanted: int
    ) -> NDArray[Any]:
        each, size = self._columns[rows[0]].samples, self._offsets[-1]
        count = -(-(skip + wanted) // each)
        columns = [(self._offsets[row], self._columns[row]) for row in rows]
        if count == 1 and each > 1:  # a record may be the whole recording
            parts = []
            for offset, column in columns:
                width = column.size // each
                stored = read_exactly(file, address + offset + skip * width, wanted * width)
                parts.append(_numbers(stored, column.dtype))
            return np.array(parts)
        records = read_exactly(file, address, count * size)
        if self._interleaved:
            return _numbers(records, self._columns[0].dtype).reshape(count, -1).T[rows]
        table = records.reshape(count, size)
        if len({column.dtype for _, column in columns}) == 1:
            alike = self._columns[rows[0]]
            from_byte = sliding_window_view(table, alike.size, axis=1).swapaxes(0, 1)
            stored = from_byte[[offset for offset, _ in columns]].ravel()
            return _numbers(stored, alike.dtype).reshape(len(rows), -1)[:, skip : skip + wanted]
        parts = [_numbers(table[:, at : at + c.size].ravel(), c.dtype) for at, c in columns]
        return np.array(parts)[:, skip : skip + wanted]


def read_exactly(file: BinaryIO, address: int, size: int) -> NDArray[np.uint8]:
    file.seek(address)
    stored = np.fromfile(file, np.uint8, size)
    if len(stored) < size:
        raise EOFError
    return stored


def _scale(stored: NDArray[Any], zeros: Floats, gains: Floats, out: Floats) -> None:
    step = max(_VALUES_SCALED_AT_A_TIME // stored.shape[1], 1)
    for row in range(0, len(stored), step):
        rows = slice(row, row + step)
        values = stored[rows].astype(float)
        values -= zeros[rows]
        values *= gains[rows]
        out[rows] = values


def _numbers(stored: NDArray[np.uint8], dtype: str) -> NDArray[Any]:
    if dtype != "<i3":
        return stored.view(dtype)
    widened: NDArray[np.int32] = np.pad(stored.reshape(-1, 3), ((0, 0), (1, 0))).view("<i4")
    return widened[:, 0] >> 8
