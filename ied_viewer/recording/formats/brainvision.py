"""BrainVision: a `.vhdr` of text, samples in an `.eeg`, and markers in a `.vmrk`.

MNE reads the samples, through a clean copy of the header. Given the file itself, it needs every
name to be exact, takes any code page for Latin, and joins the segments.
"""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from ied_viewer.recording.caps import Cap, cap_from_points
from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.binary import Column, whole_records
from ied_viewer.recording.formats.companions import (
    file_in_header,
    missing,
    number,
    read_sections,
    settings_in,
)
from ied_viewer.recording.formats.fields import checked_rate
from ied_viewer.recording.limits import check_limits
from ied_viewer.recording.mne_source import read_with_mne
from ied_viewer.recording.recording import FirstReading, Note
from ied_viewer.recording.text import CodePage, choose_code_page
from ied_viewer.recording.timeline import spans_of, stretch_at
from ied_viewer.recording.units import stored_voltage

_SEGMENT = "New Segment"
_DTYPES = {b"INT_16": "<i2", b"INT_32": "<i4", b"IEEE_FLOAT_32": "<f4"}
_FIRST_VOLTAGES = ("", "V", "mV", "µV", "uV", "nV")


class _Marker(NamedTuple):
    kind: str
    text: str
    sample: int
    samples: int
    time: datetime | None


def read(path: Path, encoding: str | None) -> Contents:
    sections = read_sections(path)
    common, stored = (settings_in(sections.get(t, [])) for t in ("common infos", "channel infos"))
    count = int(number(common, "NumberOfChannels"))
    check_limits(path.name, channels=count)
    if absent := [n for n in range(1, count + 1) if f"ch{n}" not in stored]:
        raise ValueError(f"it does not describe channel {absent[0]}")
    rows = [[*stored[f"ch{n}"].split(b","), b"", b"", b""] for n in range(1, count + 1)]
    names = [common.get(key, b"") for key in ("datafile", "markerfile")]
    data_name, marker_name = map(choose_code_page(names, encoding).decode, names)
    data, warnings = file_in_header(path, data_name, ".eeg", ".dat")
    if data is None:
        raise missing(path, data_name or f"{path.stem}.eeg", "samples")
    marker_file, about_markers = file_in_header(path, marker_name, ".vmrk")
    if marker_name and not (marker_file and marker_file.stat().st_size):
        about_markers = [
            f"{marker_name} is missing or empty, so the notes and the start are unknown."
        ]
    lines = read_sections(marker_file).get("marker infos", []) if marker_file else []
    page = choose_code_page([*(row[0] for row in rows), *lines], encoding)
    markers = [marker for line in lines if (marker := _marker(page, line))]
    if lost := len(lines) - len(markers):
        about_markers.append(f"{lost} of the markers have no position, and are left out.")
    labels = [page.decode(row[0]).replace("\\1", ",") for row in rows]
    contents = _read_samples(path, data, sections, rows)
    rate = contents.inputs[0].rate
    binary = settings_in(sections.get("binary infos", [])).get("binaryformat", b"").upper()
    if binary in _DTYPES and common.get("dataformat", b"").upper() != b"ASCII":
        stated = int(number(common, "DataPoints", 0)) or None
        warnings += whole_records(data, 0, [Column(_DTYPES[binary])] * count, stated)[1]
    segments = [marker for marker in markers if marker.kind == _SEGMENT]
    start = next((m.time - timedelta(seconds=m.sample / rate) for m in segments if m.time), None)
    parts = [
        (m.sample, (m.time - start).total_seconds() if m.time and start else None) for m in segments
    ]
    spans, about_gaps = spans_of(parts, round(contents.spans[0].stop * rate), rate, 0.1)
    points = _points(sections, labels)
    return replace(
        contents,
        inputs=[
            replace(mne_input, label=label, first_label=_first_text(row[0]).replace("\\1", ","))
            for mne_input, label, row in zip(contents.inputs, labels, rows, strict=True)
        ],
        spans=spans,
        files=[data, marker_file],
        start=start,
        notes=[
            Note(*stretch_at(spans, m.sample / rate, m.samples / rate), f"{m.kind}/{m.text}")
            for m in markers[bool(markers) and markers[0].kind == _SEGMENT :]
        ],
        warnings=[*warnings, *about_markers, *about_gaps, *contents.warnings, *page.warnings],
        cap=cap_from_points(points),
        first_reading=FirstReading(
            joined=True,
            # MNE left a channel in volts without coordinates, and unscaled with an odd unit.
            rescaled=frozenset(
                place
                for place, (label, row) in enumerate(zip(labels, rows, strict=True))
                if not np.any(points.get(label, 1)) or _first_text(row[3]) not in _FIRST_VOLTAGES
            ),
        ),
    )


def _read_samples(
    path: Path, data: Path, sections: dict[str, list[bytes]], rows: list[list[bytes]]
) -> Contents:
    import mne.io

    common = settings_in(sections["common infos"])
    interval = number(common, "SamplingInterval")
    checked_rate(interval)
    if common.get("dataformat", b"BINARY").upper() not in (b"BINARY", b"ASCII"):
        raise ValueError("its DataFormat is neither BINARY nor ASCII")
    text = ["Brain Vision Data Exchange Header File Version 1.0", "[Common Infos]", "DataFile=x"]
    text += [f"NumberOfChannels={len(rows)}", f"SamplingInterval={interval}"]
    for key, default in (("dataformat", b"BINARY"), ("dataorientation", b"MULTIPLEXED")):
        text.append(f"{key}={common.get(key, default).decode().upper()}")
    if points := int(number(common, "DataPoints", 0)):
        text.append(f"DataPoints={points}")
    for title in ("Binary Infos", "ASCII Infos"):
        settings = settings_in(sections.get(title.lower(), []))
        text += [f"[{title}]", *(f"{k}={v.decode('latin-1').upper()}" for k, v in settings.items())]
    text.append("[Channel Infos]")
    for place, (label, _, resolution, unit, *_) in enumerate(rows, start=1):
        name = label.decode() if label in (b"HEOGL", b"HEOGR", b"VEOGb") else f"input {place}"
        plain = stored_voltage(unit) or _first_text(unit)
        text.append(f"Ch{place}={name},,{resolution.decode().strip()},{plain}")
    with TemporaryDirectory() as folder:
        header = Path(folder, "clean.vhdr")
        header.write_text("\n".join(text), "utf-8")
        options = {"data_fname": data, "marker_fname": False}
        return read_with_mne(path, lambda: mne.io.read_raw_brainvision(header, overrides=options))


def _marker(page: CodePage, line: bytes) -> _Marker | None:
    fields = [*page.decode(line).partition("=")[2].split(","), "", "", "", "", ""]
    kind, text, position, length, _, stamp = (f.replace("\\1", ",") for f in fields[:6])
    if not re.fullmatch(r"\s*-?\d+\s*", position):
        return None
    time = None
    with suppress(ValueError):
        time = datetime.strptime(stamp.strip(), "%Y%m%d%H%M%S%f")
    samples = int(length) if length.strip().isdecimal() else 0
    return _Marker(kind, text, max(int(position) - 1, 0), samples, time)


def _points(sections: dict[str, list[bytes]], labels: list[str]) -> Cap:
    """From the radius, the angle from the vertex, and the angle from the right ear."""
    coordinates, points = settings_in(sections.get("coordinates", [])), {}
    for place, label in enumerate(labels, start=1):
        with suppress(KeyError, ValueError):
            radius, *angles = map(float, coordinates[f"ch{place}"].split(b","))
            polar, azimuth = np.radians(angles)
            across = np.sin(polar) * np.array([np.cos(azimuth), np.sin(azimuth)])
            points[label] = radius * np.append(across, np.cos(polar))
    return points


def _first_text(stored: bytes) -> str:
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored.decode("latin-1")
