"""EGI MFF: a folder of XML and blocks of samples, which `mffpy` parses.

The blocks are read directly, since `mffpy` keeps their files open and is not safe on threads.
"""

import io
import warnings as python_warnings
from bisect import bisect_right
from contextlib import redirect_stdout
from datetime import datetime, timedelta
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
from mffpy.bin_files import BinFile
from mffpy.xml_files import XML

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.recording.caps import Cap, cap_from_points
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.companions import file_named, missing
from ied_viewer.recording.formats.fields import checked_rate
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.recording import Extent, Note
from ied_viewer.recording.timeline import spans_of

_LANDMARKS = {"Nasion": "nasion", "Left periauricular point": "lpa"}
_LANDMARKS |= {"Right periauricular point": "rpa"}
_SENSOR, _REFERENCE = 0, 1


class _Signal:
    """One `signalN.bin`. Each block has the samples of one channel after another."""

    def __init__(self, folder: Path, index: int) -> None:
        self.path = _required(folder, f"signal{index}.bin", "samples")
        info = _xml(_required(folder, f"info{index}.xml", "calibration"))
        with self.path.open("rb") as file:
            stored = BinFile(file, info)
            self.rate, self.count = checked_rate(stored.sampling_rate), int(stored.num_channels)
            self._gains = stored.calibration
            blocks = stored.signal_blocks["data"]
        size = self.path.stat().st_size
        self._blocks = [block for block in blocks if block.byte_offset + block.byte_size <= size]
        self.firsts = [0, *accumulate(b.byte_size // (4 * self.count) for b in self._blocks)]

    def read(self, rows: list[int], first: int, last: int) -> Floats:
        """Zero past its end: other sensors than the EEG's may lack the last sample."""
        data = np.zeros((len(rows), last - first), np.float32)
        with self.path.open("rb") as file:
            for index in range(bisect_right(self.firsts, first) - 1, len(self._blocks)):
                low, high = self.firsts[index : index + 2]
                if low >= last:
                    break
                begin, end = max(first, low), min(last, high)
                for place, row in enumerate(rows):
                    file.seek(
                        self._blocks[index].byte_offset + 4 * (row * (high - low) + begin - low)
                    )
                    stored = file.read(4 * (end - begin))
                    data[place, begin - first : end - first] = np.frombuffer(
                        stored, "<f4", end - begin
                    )
        scaled: Floats = data * self._gains[rows]
        return scaled


def read(path: Path, encoding: str | None) -> Contents:
    with redirect_stdout(io.StringIO()), python_warnings.catch_warnings(action="ignore"):
        return _read(path)


def _read(path: Path) -> Contents:
    eeg = _Signal(path, 1)
    start: datetime = _xml(_required(path, "info.xml", "start time")).recordTime
    epochs = _xml(_required(path, "epochs.xml", "pauses")).epochs
    held = [epoch for epoch in epochs if epoch.firstBlock < len(eeg.firsts)]
    # Early versions count nanoseconds, and later ones microseconds.
    stated = sum(epoch.endTime - epoch.beginTime for epoch in held) / 1e6
    tick = 1e-9 if stated > 500 * eeg.firsts[-1] / eeg.rate else 1e-6
    parts = [(eeg.firsts[epoch.firstBlock - 1], epoch.beginTime * tick) for epoch in held]
    spans, warnings = spans_of(parts, eeg.firsts[-1], eeg.rate, 1 / eeg.rate)
    if max(epoch.lastBlock for epoch in epochs) >= len(eeg.firsts):
        warnings.append(f"The file is truncated: it ends after {spans[-1].stop:,.1f} s.")
    start += timedelta(seconds=parts[0][1] if parts else 0)
    labels = _labels(path, eeg.count)
    inputs = [Input(label, eeg.rate, type=ChannelType.SCALP) for label in labels]
    signals = [eeg]
    if (pns := file_named(path, "pnsSet.xml")) and file_named(path, "signal2.bin"):
        signals.append(other := _Signal(path, 2))
        sensors = list(_xml(pns).sensors.values())[: other.count]
        inputs += [_other_input(sensor, other.rate) for sensor in sensors]

    def read_rows(rows: list[int], first: int, last: int) -> Floats:
        data = np.empty((len(rows), last - first), np.float32)
        for signal, offset in zip(signals, (0, eeg.count), strict=False):
            if own := [n for n, row in enumerate(rows) if 0 <= row - offset < signal.count]:
                data[own] = signal.read([rows[n] - offset for n in own], first, last)
        return data

    files = sorted(file for file in path.iterdir() if file.is_file())
    notes, unread = _notes(files, start, tick)
    return Contents(
        inputs=inputs,
        read=read_rows,
        spans=spans,
        files=files,
        identity=Extent(eeg.path),
        start=start.replace(tzinfo=None),
        notes=notes,
        warnings=[*warnings, *(f"{name} is damaged, so notes are missing." for name in unread)],
        cap=_cap(path, labels),
    )


def _xml(path: Path) -> Any:
    with path.open("rb") as file:
        return XML.from_file(file)


def _required(folder: Path, name: str, holding: str) -> Path:
    if (found := file_named(folder, name)) is None:
        raise missing(folder, name, holding)
    return found


def _labels(folder: Path, count: int) -> list[str]:
    layout = file_named(folder, "sensorLayout.xml")
    sensors = _xml(layout).sensors if layout else {}
    labels = []
    for n in range(1, count + 1):
        sensor = sensors.get(n, {})
        usual = "VREF" if sensor.get("type") == _REFERENCE else f"E{n}"
        labels.append(usual if sensor.get("name") in (None, "", "None") else sensor["name"])
    return labels


def _other_input(sensor: dict[str, Any], rate: float) -> Input:
    name = str(sensor.get("name", ""))
    kind = ChannelType.ECG if name.upper() in ("ECG", "EKG") else ChannelType.OTHER
    return Input(name, rate, str(sensor.get("unit") or ""), kind)


def _cap(folder: Path, labels: list[str]) -> Cap | None:
    if (file := file_named(folder, "coordinates.xml")) is None:
        return None
    points = {}
    for n, sensor in _xml(file).sensors.items():
        is_input = sensor.get("type") in (_SENSOR, _REFERENCE) and 0 < n <= len(labels)
        if name := labels[n - 1] if is_input else _LANDMARKS.get(sensor.get("name")):
            points[name] = np.array([sensor[axis] for axis in "xyz"], float)
    return cap_from_points(points)


def _notes(files: list[Path], start: datetime, tick: float) -> tuple[list[Note], list[str]]:
    """And the names of the files of events that cannot be read."""
    notes, unread = [], []
    for file in (f for f in files if f.name.lower().startswith("events")):
        try:
            for event in _xml(file).events:
                words = [event.get(key) for key in ("code", "label", "description")]
                text = " ".join(dict.fromkeys(w for w in words if w and w != "None"))
                onset = (event["beginTime"] - start).total_seconds()
                notes.append(Note(onset, event.get("duration", 0) * tick, text))
        except Exception:  # `mffpy` fails in many ways, and the signal is whole without them
            unread.append(file.name)
    return notes, unread
