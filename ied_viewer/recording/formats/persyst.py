"""Persyst: a `.lay` of text, and interleaved samples in a `.dat`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.clock import WITHHELD_DATE
from ied_viewer.recording.contents import Contents
from ied_viewer.recording.edf_header import MONTHS
from ied_viewer.recording.first_release import numbered_by_mne
from ied_viewer.recording.formats.binary import BinarySamples, Column, Run, whole_records
from ied_viewer.recording.formats.companions import (
    file_in_header,
    missing,
    number,
    read_sections,
    settings_in,
)
from ied_viewer.recording.formats.fields import UNKNOWN_START, checked_rate, full_year, moment
from ied_viewer.recording.inputs import Input
from ied_viewer.recording.limits import check_limits
from ied_viewer.recording.mne_source import first_identity
from ied_viewer.recording.recording import FirstReading, Note, Span
from ied_viewer.recording.text import CodePage, choose_code_page
from ied_viewer.recording.timeline import spans_of, stretch_at

_DATA_TYPES = {0: "<i2", 7: "<i4"}
_DAY = 86_400


def read(path: Path, encoding: str | None) -> Contents:
    sections = read_sections(path)
    info, patient = (settings_in(sections.get(title, [])) for title in ("fileinfo", "patient"))
    channel_map, comments = sections.get("channelmap", []), sections.get("comments", [])
    page = choose_code_page([info.get("file", b""), *channel_map, *comments], encoding)
    named = page.decode(info.get("file", b""))
    if (kind := page.decode(info.get("filetype", b""))).lower() not in ("interleaved", ""):
        raise IedViewerError(
            f"{path.name} is a Persyst layout for a recording of the type {kind}, and has no "
            f"samples of its own. Open {named or 'that recording'}, or export it as EDF+."
        )
    rate, count = checked_rate(number(info, "SamplingRate")), int(number(info, "WaveformCount"))
    check_limits(path.name, channels=count)
    if (dtype := _DATA_TYPES.get(int(number(info, "DataType", 0)))) is None or count < 1:
        raise ValueError("its DataType or WaveformCount is not one that Persyst writes")
    data, warnings = file_in_header(path, named, ".dat")
    if data is None:
        raise missing(path, named or f"{path.stem}.dat", "samples")
    columns = [Column(dtype, number(info, "Calibration"))] * count
    address = int(number(info, "HeaderLength", 0))
    samples, about_size = whole_records(data, address, columns)
    stamps = _sample_times(sections.get("sampletimes", []))
    resolution = 1.0 if all(time.is_integer() for _, time in stamps) else 0.1
    spans, about_gaps = spans_of(stamps, samples, rate, resolution)
    start = _start(patient, dict(stamps).get(0))
    lines = [page.decode(line).rpartition("=") for line in channel_map if b"=" in line]
    firsts = numbered_by_mne([label.upper().split("-REF")[0] for label, _, _ in lines])
    notes = [_note(page, line, spans) for line in comments]
    if None in notes:
        warnings.append(f"{notes.count(None)} of the comments have no time, and are left out.")
    return Contents(
        inputs=[
            Input(label, rate, first_label=first)
            for label, first in zip(_labels(lines, count), [*firsts, *[""] * count], strict=False)
        ],
        read=BinarySamples(data, columns, [Run(address, samples)]),
        spans=spans,
        files=[data],
        identity=first_identity(path, data),
        first_reading=FirstReading(joined=True),
        start=start,
        notes=[note for note in notes if note],
        warnings=[
            *warnings,
            *about_size,
            *about_gaps,
            *page.warnings,
            *[UNKNOWN_START] * (not start),
        ],
    )


def _labels(lines: list[tuple[str, str, str]], count: int) -> list[str]:
    """Each line gives a label its column, counted from 1. Some writers count from 0."""
    places = [int(place) if place.strip().isdecimal() else -1 for _, _, place in lines]
    if len(set(places)) < len(places) or not all(0 < place <= count for place in places):
        if len(lines) != count:
            raise ValueError(f"its ChannelMap does not fit its {count} channels")
        places = list(range(1, count + 1))
    labels = {place: label.strip() for place, (label, _, _) in zip(places, lines, strict=True)}
    return [labels.get(place, str(place)) for place in range(1, count + 1)]


def _sample_times(lines: list[bytes]) -> list[tuple[int, float]]:
    """Samples and their seconds since the first midnight. Some writers start again each day."""
    settings = settings_in(lines)
    stamps: list[tuple[int, float]] = []
    for sample, time in sorted((int(k), number(settings, k)) for k in settings if k.isdecimal()):
        while stamps and time < stamps[-1][1] - 3 * 3600:  # further than summer time sets it back
            time += _DAY * max((stamps[-1][1] - time) // _DAY, 1)
        stamps.append((sample, time))
    return stamps


def _start(patient: dict[str, bytes], first_stamp: float | None) -> datetime | None:
    """The first sample's stamp has the fraction of a second that TestTime lacks."""
    text = patient.get("testtime", b"").decode("latin-1").upper()
    seconds = first_stamp if first_stamp and 0 < first_stamp < _DAY else None
    if clock := re.match(r"(\d\d?)[:.](\d\d)(?:[:.](\d\d(?:\.\d+)?))?\s*([AP]M)?", text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "PM") if clock[4] else int(clock[1])
        stated = hour * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)
        seconds = seconds if seconds and abs(seconds - stated) < 1 else stated
    if seconds is None or seconds >= _DAY:
        return None
    day = _date(patient.get("testdate", b"").decode("latin-1").upper())
    return (day or datetime.combine(WITHHELD_DATE, datetime.min.time())) + timedelta(
        seconds=seconds
    )


def _date(text: str) -> datetime | None:
    """Persyst puts the month first between slashes, and the day first otherwise."""
    for month, name in enumerate(MONTHS, start=1):
        text = text.replace(name, str(month))
    if len(parts := re.findall(r"\d+", text)) < 3:
        return None
    a, b, c = map(int, parts[:3])
    if len(parts[0]) == 4:
        return moment(a, b, c, 0, 0, 0)
    month, day = (a, b) if "/" in text and a <= 12 else (b, a)
    return moment(full_year(c), month, day, 0, 0, 0)


def _note(page: CodePage, line: bytes, spans: Sequence[Span]) -> Note | None:
    """Its time counts the stored signal, without the gaps."""
    with suppress(ValueError):
        onset, length, _, _, text = page.decode(line).split(",", 4)
        if abs(float(onset)) + abs(float(length or 0)) < float("inf"):
            last = spans[-1]
            if last.stored + last.stop - last.start < float(onset) <= last.stop:
                return Note(float(onset), float(length or 0), text)  # it can only count them
            return Note(*stretch_at(spans, float(onset), float(length or 0)), text)
    return None
