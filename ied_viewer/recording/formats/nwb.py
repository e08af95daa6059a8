"""NWB 2: the largest `ElectricalSeries` of an HDF5 file, read with `h5py`."""

from collections import Counter, defaultdict
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.fields import UNKNOWN_START, checked_rate
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.labels import listed
from ied_viewer.recording.recording import Extent, Note
from ied_viewer.recording.text import decode_text
from ied_viewer.recording.timeline import spans_of
from ied_viewer.recording.units import MICROVOLTS_PER, normalise_unit

_LABEL_COLUMNS = (
    "label",
    "channel_name",
    "channel_label",
    "electrode_name",
    "name",
    "origchannel_name",
)
_TEXT_COLUMNS = ("label", "labels", "annotation", "description", "stage")
_STAMPS_AT_A_TIME = 1 << 20


def read(path: Path, encoding: str | None) -> Contents:
    with _opened(path) as file:
        typed = _by_type(file)
        found = typed["ElectricalSeries"]
        if not found:
            raise IedViewerError(
                f"{path.name} is an NWB file without an ElectricalSeries, so it holds no EEG."
            )
        series = max(found, key=lambda s: (s.name.startswith("/acquisition"), s["data"].size))
        data = series["data"]
        if data.is_virtual or data.external or data.file != file:
            raise ValueError("its samples are in another file")
        address, samples, count = data.name, len(data), data.shape[1] if data.ndim == 2 else 1
        labels, bad = _electrodes(file, series)
        if data.ndim > 2 or len(labels) != count:
            raise ValueError("its data are not samples by electrodes")
        rate, parts = _timing(series)
        scale = MICROVOLTS_PER.get(normalise_unit(_text(data.attrs.get("unit", "volts"))), 1e6)
        gains = np.ones(count) * series.get("channel_conversion", 1.0)
        gains *= scale * float(data.attrs.get("conversion", 1))
        offset = scale * float(data.attrs.get("offset", 0))
        first_time = parts[0][1]
        start, notes = _start(file, first_time), _notes(typed, first_time)
        others = [other.name.split("/")[-1] for other in found if other != series]
        read_name = series.name.split("/")[-1]

    def read_rows(rows: list[int], first: int, last: int) -> Floats:
        with _opened(path) as opened:
            stored = opened[address][first:last].reshape(-1, count)
        scaled: Floats = stored.T[rows] * gains[rows, None] + offset
        return scaled

    spans, warnings = spans_of(parts, samples, rate, 0.5 / rate)
    if others:
        warnings.append(f"Only the series {read_name} is read, and not {listed(others)}.")
    return Contents(
        inputs=[Input(label, rate, bad=is_bad) for label, is_bad in zip(labels, bad, strict=True)],
        read=read_rows,
        spans=spans,
        files=[],
        identity=Extent(path),
        start=start,
        notes=notes,
        warnings=[*warnings, *[UNKNOWN_START] * (not start)],
    )


def _opened(path: Path) -> Any:
    return h5py.File(path, "r", locking=False)  # network shares may have no locks


def _text(stored: object) -> str:
    return decode_text(stored) if isinstance(stored, bytes) else str(stored)


def _by_type(file: Any) -> dict[str, list[Any]]:
    found = defaultdict(list)
    file.visititems(lambda _, item: found[_text(item.attrs.get("neurodata_type"))].append(item))
    return found


def _electrodes(file: Any, series: Any) -> tuple[list[str], list[bool]]:
    """NWB has no standard column of labels. Without one, a group's electrodes are numbered."""
    table, rows = file[series["electrodes"].attrs["table"]], series["electrodes"][:].tolist()
    if column := next((name for name in _LABEL_COLUMNS if name in table), None):
        labels = [_text(label) for label in table[column][:]]
    else:
        groups = [_text(name) for name in table.get("group_name", [""] * len(table["id"]))]
        seen: Counter[str] = Counter()
        labels = []
        for group in groups:
            seen[group] += 1
            labels.append(f"{group} {seen[group]}".strip())
    bad = np.zeros(len(labels), bool)
    for name, meaning in (("bad", True), ("good", False)):
        if name in table and table[name].dtype.kind in "biu":
            bad |= table[name][:].astype(bool) == meaning
    return [labels[row] for row in rows], bad[rows].tolist()


def _timing(series: Any) -> tuple[float, list[tuple[int, float]]]:
    """The rate, and the first sample and time of each part."""
    if "starting_time" in series:
        first = series["starting_time"]
        return checked_rate(float(first.attrs["rate"])), [(0, float(first[()]))]
    stamps = series["timestamps"]
    step = float(np.median(np.diff(stamps[:10_000])))
    parts, paused = [(0, float(stamps[0]))], 0.0
    for first in range(0, len(stamps), _STAMPS_AT_A_TIME):
        times = stamps[first : first + _STAMPS_AT_A_TIME + 1]
        steps = np.diff(times)
        for index in np.flatnonzero((steps > 2.5 * step) | (steps < 0)).tolist():
            parts.append((first + index + 1, float(times[index + 1])))
            paused += steps[index]
    rate = (len(stamps) - len(parts)) / (stamps[-1] - stamps[0] - paused)
    return checked_rate(round(float(rate), 6)), parts


def _start(file: Any, first_time: float) -> datetime | None:
    for name in ("timestamps_reference_time", "session_start_time"):
        with suppress(KeyError, ValueError, OverflowError):
            zero = datetime.fromisoformat(_text(file[name][()])).replace(tzinfo=None)
            return zero + timedelta(seconds=first_time)
    return None


def _notes(typed: dict[str, list[Any]], first_time: float) -> list[Note]:
    notes = []
    for series in typed["AnnotationSeries"]:
        pairs = zip(series["timestamps"][:].tolist(), series["data"][:], strict=False)
        notes += [Note(time - first_time, 0.0, _text(text)) for time, text in pairs]
    for table in typed["TimeIntervals"]:
        starts, stops = table["start_time"][:].tolist(), table["stop_time"][:].tolist()
        rows = zip(starts, stops, _row_texts(table), strict=False)
        notes += [Note(a - first_time, b - a if b > a else 0.0, text) for a, b, text in rows]
    for table in typed["EventsTable"]:
        starts = table["timestamp"][:].tolist()
        lengths = np.nan_to_num(table.get("duration", np.zeros(len(starts)))).tolist()
        rows = zip(starts, lengths, _row_texts(table), strict=False)
        notes += [Note(time - first_time, length, text) for time, length, text in rows]
    return [note for note in notes if np.isfinite(note.onset)]


def _row_texts(table: Any) -> list[str]:
    name = table.name.split("/")[-1]
    if column := next((c for c in _TEXT_COLUMNS if c in table and f"{c}_index" not in table), None):
        return [_text(text) for text in table[column][:]]
    if "tags_index" in table:
        tags = np.split(table["tags"][:], table["tags_index"][:-1])
        return [" ".join(map(_text, own)) or name for own in tags]
    return [name] * len(table["id"])
