"""MEF3: a folder with compressed segments for each channel, which `pymef` reads."""

import threading
import warnings as python_warnings
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from pymef.mef_session import MefSession

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.contents import Contents
from ied_viewer.recording.formats.fields import checked_rate, trimmed
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.labels import listed
from ied_viewer.recording.recording import Extent, Note, Span
from ied_viewer.recording.text import decode_text
from ied_viewer.recording.timeline import spans_of
from ied_viewer.recording.units import stored_voltage

_library = threading.Lock()  # it keeps global state
_HEADER_BYTES, _METADATA_BYTES, _INDEX_BYTES = 1024, 16_384, 56
_UTC = "The file gives no time zone, so the clock times are in UTC."


def read(path: Path, encoding: str | None) -> Contents:
    sizes = _checked_sizes(path)
    with _library, python_warnings.catch_warnings(action="ignore"):
        try:
            session = MefSession(str(path), "")
        except RuntimeError as error:
            raise IedViewerError(
                f"{path.name} is an encrypted MEF3 session, which IED Viewer cannot read. "
                "Export it as EDF+, or without a password."
            ) from error
        channels = session.session_md["time_series_channels"]
        facts = {name: channel["section_2"][0] for name, channel in channels.items()}
        names = sorted(facts, key=lambda name: (facts[name]["acquisition_channel_number"], name))
        rates = {name: checked_rate(float(facts[name]["sampling_frequency"])) for name in names}
        tables = {name: session.get_channel_toc(name) for name in names}
        records = _records(session, names)
    lines = {name: _time_line(tables[name], rates[name]) for name in names}
    keys = [(int(tables[name][3, 0]), lines[name][0]) for name in names]
    first_time, spans = max(dict.fromkeys(keys), key=keys.count)
    kept = [
        name
        for name, (time, own) in zip(names, keys, strict=True)
        if len(own) == len(spans)
        and np.allclose(np.add(own, (time - first_time) / 1e6), spans, rtol=0, atol=1 / rates[name])
    ]
    warnings = list(lines[kept[0]][1])
    if others := [name for name in names if name not in kept]:
        warnings.append(f"Left out, as they cover other times than the rest: {listed(others)}.")
    gains = np.array([float(facts[name]["units_conversion_factor"]) or 1.0 for name in kept])
    lengths = [int(tables[name][1].sum()) for name in kept]

    def read_rows(rows: list[int], first: int, last: int) -> Floats:
        wanted = {f"{kept[row]}.timd" for row in rows}
        if any(f.stat().st_size < n for f, n in sizes.items() if f.parts[-3] in wanted):
            raise EOFError
        data = np.zeros((len(rows), last - first))
        with _library:
            for place, row in enumerate(rows):
                if (end := min(last, lengths[row])) > first:
                    data[place, : end - first] = session.read_ts_channels_sample(
                        kept[row], [first, end]
                    )
        scaled: Floats = data * gains[rows, None]
        return scaled

    offset = int(channels[kept[0]]["section_3"][0]["GMT_offset"])
    zoned = abs(offset) <= 86_400
    units = [trimmed(bytes(facts[name]["units_description"])) for name in kept]
    return Contents(
        inputs=[
            Input(name, rates[name], stored_voltage(unit) or decode_text(unit))
            for name, unit in zip(kept, units, strict=True)
        ],
        read=read_rows,
        spans=spans,
        files=sorted(file for file in path.rglob("*") if file.is_file()),
        identity=Extent(max(sizes, key=sizes.__getitem__), _HEADER_BYTES),
        start=datetime(1970, 1, 1) + timedelta(seconds=offset * zoned, microseconds=first_time),
        notes=[_note(record, first_time) for record in records],
        warnings=[*warnings, *[_UTC] * (not zoned)],
    )


def _checked_sizes(path: Path) -> dict[Path, int]:
    """Of the files of samples. The library ends the whole program if one is short or missing."""
    sizes = {}
    for segment in sorted(path.glob("*.timd/*.segd")):
        data, index, facts = (segment / f"{segment.stem}.{s}" for s in ("tdat", "tidx", "tmet"))
        entries = index.read_bytes()[_HEADER_BYTES:]
        last = entries[-_INDEX_BYTES:]
        end = int.from_bytes(last[:8], "little") + int.from_bytes(last[28:32], "little")
        sizes[data] = data.stat().st_size
        is_cut = len(entries) % _INDEX_BYTES or facts.stat().st_size < _METADATA_BYTES
        if is_cut or not entries or sizes[data] < end:
            raise ValueError(f"{segment.name} is truncated")
    if not sizes:
        raise ValueError("it has no channels")
    return sizes


def _time_line(table: Any, rate: float) -> tuple[tuple[Span, ...], list[str]]:
    """From each block's length and time."""
    firsts = np.append(0, np.cumsum(table[1])).tolist()
    times = ((table[3] - table[3, 0]) / 1e6).tolist()
    return spans_of(zip(firsts, times, strict=False), firsts[-1], rate, max(2 / rate, 0.005))


def _records(session: Any, names: list[str]) -> list[dict[str, Any]]:
    records = []
    for name in (None, *names):
        with suppress(KeyError, ValueError):  # it has none
            records += session.read_records(name)
    return [record for record in records if record and record.get("type") != "SyLg"]


def _note(record: dict[str, Any], first_time: int) -> Note:
    texts = (record.get(key) for key in ("text", "annotation", "name"))
    kind = "Seizure" if record["type"] == "Seiz" else record["type"]
    length = max(int(record.get("duration") or 0), 0) / 1e6
    return Note((int(record["time"]) - first_time) / 1e6, length, next(filter(None, texts), kind))
