"""Curry 7 to 9: samples in a `.dat` or `.cdt`, described by blocks and lists of text."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.caps import cap_from_points
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.binary import BinarySamples, Column, Run, whole_records
from ied_viewer.recording.formats.companions import (
    companion,
    file_named,
    missing,
    number,
    read_lines,
    settings_in,
)
from ied_viewer.recording.formats.fields import UNKNOWN_START, checked_rate, moment
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.limits import check_limits
from ied_viewer.recording.recording import Extent, Note, Span
from ied_viewer.recording.text import choose_code_page, decode_text
from ied_viewer.recording.units import stored_voltage

# The lines of each block under "NAME", and of each list under "NAME_LIST".
_Parts = dict[str, list[bytes]]

_COMPRESSED = b"{2912E8D8-F5C8-4E25-A8E7-A1385967DA09}"
_CLOCK = ("Year", "Month", "Day", "Hour", "Min", "Sec")


class _Sensor(NamedTuple):
    label: bytes
    unit: str
    is_electrode: bool
    point: list[bytes]


def read(path: Path, encoding: str | None) -> Contents:
    data, header, label_file, event_file = _files(path)
    parts = _parts(label_file) | _parts(header)
    settings = {
        key.replace("_", ""): value
        for key, value in settings_in(parts.get("DATA_PARAMETERS", [])).items()
    }
    _check_readable(path, settings)
    count, stated = int(number(settings, "NumChannels")), int(number(settings, "NumSamples", -1))
    check_limits(path.name, channels=count)
    interval = number(settings, "SampleTimeUsec", 0)
    rate = number(settings, "SampleFreqHz", 0)
    rate = checked_rate(1e6 / interval if interval and abs(rate * interval - 1e6) > 1e3 else rate)
    by_channel = settings.get("datasamporder", b"").upper().startswith(b"CHAN")
    dtype = ">f4" if settings.get("databyteorder", b"").upper() in (b"SUN", b"MOTOROLA") else "<f4"
    columns = [Column(dtype)] * count
    samples, warnings = whole_records(data, 0, columns, stated if stated > 0 else None)
    if by_channel and warnings:
        raise ValueError("its samples are stored channel by channel, and its size does not fit")
    if by_channel:
        columns = [Column(dtype, samples=samples)] * count
    sensors = _sensors(parts, count)
    if not all(sensor.label for sensor in sensors):
        warnings.append("Some channels have no label. Curry 7 keeps them in an .rs3 file.")
    events = _events(_parts(event_file))
    page = choose_code_page([*(s.label for s in sensors), *(e[2] for e in events)], encoding)
    labels = [page.decode(s.label) or str(place) for place, s in enumerate(sensors, start=1)]
    clock = [int(number(settings, f"Start{part}", 0)) for part in _CLOCK]
    start = moment(*clock, 1000 * int(number(settings, "StartMillisec", 0)))
    return Contents(
        inputs=[
            Input(label, rate, sensor.unit, _stated_type(label, sensor))
            for label, sensor in zip(labels, sensors, strict=True)
        ],
        read=BinarySamples(data, columns, [Run(0, 1 if by_channel else samples)]),
        spans=(Span(0.0, samples / rate, 0.0),),
        files=[data, header, label_file, event_file],
        identity=Extent(data),
        start=start,
        notes=[Note(first / rate, n / rate, page.decode(text)) for first, n, text in events],
        warnings=[*warnings, *page.warnings, *[UNKNOWN_START] * (not start)],
        # Curry's x runs to the left, and its y to the back.
        cap=cap_from_points(
            {
                label: np.array(sensor.point, float) * (-1, -1, 1)
                for label, sensor in zip(labels, sensors, strict=True)
                if sensor.is_electrode and len(sensor.point) == 3
            }
        ),
    )


def _files(path: Path) -> tuple[Path, Path, Path | None, Path | None]:
    """The samples, the parameters, the labels and the events."""
    if path.suffix.lower() == ".dap":
        if (data := companion(path, ".dat")) is None:
            raise missing(path, f"{path.stem}.dat", "samples")
        events = companion(path, ".cef") or companion(path, ".ceo")
        return data, path, companion(path, ".rs3"), events

    def beside(*suffixes: str) -> Path | None:
        return next(filter(None, (file_named(path.parent, path.name + s) for s in suffixes)), None)

    if (header := beside(".dpa", ".dpo")) is None:
        raise missing(path, f"{path.name}.dpa or .dpo", "parameters")
    return path, header, None, beside(".cef", ".ceo")


def _parts(path: Path | None) -> _Parts:
    parts: _Parts = {}
    lines: list[bytes] = []
    for line in map(bytes.strip, read_lines(path) if path else ()):
        if edge := re.match(rb"(\w+)\s+(START|END)(_LIST)?\s*(#|$)", line):
            name = (edge[1] + (edge[3] or b"")).decode()
            lines = parts.setdefault(name, []) if edge[2] == b"START" else []
        else:
            lines.append(line)
    return parts


def _check_readable(path: Path, settings: dict[str, bytes]) -> None:
    storage = {settings.get(key, b"").upper() for key in ("dataformat", "databyteorder")}
    for found, kind in (
        (settings.get("dataguid") == _COMPRESSED, "compressed"),
        (b"ASCII" in storage, "text"),
        (settings.get("dataformat", b"6").upper() not in (b"6", b"FLOAT"), "integer"),
        (number(settings, "NumTrials", 1) > 1, "epoched"),
    ):
        if found:
            raise IedViewerError(
                f"{path.name} is a Curry file of {kind} data, which IED Viewer cannot read. "
                "Export the continuous recording from Curry, as EDF+ or raw float."
            )


def _sensors(parts: _Parts, count: int) -> list[_Sensor]:
    """In the file's order. Each group may say which column each of its sensors has, or none."""
    by_column: dict[int, _Sensor] = {}
    listed = 0
    for name in parts:
        if not (group := re.fullmatch(r"DEVICE_PARAMETERS(\w*)", name)):
            continue
        settings = {k.replace("_", ""): v for k, v in settings_in(parts[name]).items()}
        size, stored = int(number(settings, "NumChanThisGroup")), settings.get("dataunit", b"")
        labels, points, columns = (
            [line for line in parts.get(f"{title}{group[1]}_LIST", []) if line]
            for title in ("LABELS", "SENSORS", "CHAN_IN_FILE")
        )
        for row in range(min(size, count + len(columns))):
            by_column[int(columns[row]) if columns else listed + row + 1] = _Sensor(
                _line(labels, row),
                stored_voltage(stored) or decode_text(stored),
                not re.search("OTHER|MAG", group[1]),
                _line(points, row).split(),
            )
        listed += size
    return [by_column.get(n, _Sensor(b"", "", True, [])) for n in range(1, count + 1)]


def _stated_type(label: str, sensor: _Sensor) -> ChannelType | None:
    return None if sensor.is_electrode or re.search("E[CK]G", label, re.I) else ChannelType.OTHER


def _events(parts: _Parts) -> list[tuple[int, int, bytes]]:
    """The sample, the length and the remark, or else the code."""
    rows = [list(map(int, line.split()[:6])) for line in parts.get("NUMBER_LIST_LIST", []) if line]
    remarks = parts.get("REMARK_LIST_LIST", [])
    return [
        (
            min(sample, first) if last > first else sample,
            max(last - first, 0),
            _line(remarks, row) or b"%d" % code,
        )
        for row, (sample, _, code, _, first, last) in enumerate(rows)
    ]


def _line(lines: Sequence[bytes], row: int) -> bytes:
    return lines[row] if row < len(lines) else b""
