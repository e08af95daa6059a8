"""Samples of an EDF or BDF file.

They are plain numbers. MNE takes ten times as long to decode a page of them.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.recording.contents import lost_file
from ied_viewer.recording.edf_header import EdfHeader, Signal
from ied_viewer.recording.formats.binary import BinarySamples, Column, Run

_UNSCALED = (-1.0, 1.0, -1.0, 1.0)


class EdfSource:
    """Opens the file for each read, so that it can be moved or deleted meanwhile."""

    def __init__(self, path: Path, header: EdfHeader, signals: Mapping[str, Signal]) -> None:
        self._path = path
        row_of = {signal: row for row, signal in enumerate(header.signals)}
        self._rows = {name: row_of[signal] for name, signal in signals.items()}
        columns = [_column(signal, header) for signal in header.signals]
        self._read = BinarySamples(path, columns, [Run(header.header_bytes, header.records)])

    def read(self, names: Sequence[str], first: int, last: int) -> Floats:
        try:
            return self._read([self._rows[name] for name in names], first, last)
        except (OSError, EOFError) as error:
            raise lost_file(self._path) from error


def _column(signal: Signal, header: EdfHeader) -> Column:
    low, high, digital_low, digital_high = signal.ranges or _UNSCALED
    steps = digital_high - digital_low
    zero = digital_low - low / (high - low) * steps
    return Column(f"<i{header.sample_bytes}", (high - low) / steps, zero, signal.samples)
