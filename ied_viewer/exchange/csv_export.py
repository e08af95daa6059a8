"""Marks as CSV, and spans as a table of their own."""

import csv
import os
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import TypeVar

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination
from ied_viewer.exchange.plain_text import decimal, to_cell
from ied_viewer.exchange.span_text import span_cells
from ied_viewer.files import atomic_write
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.opening import RECORDING_SUFFIXES
from ied_viewer.review.mark import Mark
from ied_viewer.review.span import Span

CSV_COLUMNS = (
    "onset",
    "duration",
    "channel",
    "status",
    "score",
    "confidence",
    "detector",
    "reviewer",
    "clock_time",
    "note",
)
MEASURE_COLUMNS = ("focus", "state", "amplitude", "width", "criteria")
SPAN_COLUMNS = ("onset", "duration", "description", "note", "reviewer", "clock_time")
_Timed = TypeVar("_Timed", bound=Mark | Span)


def write_csv(
    marks: Iterable[Mark],
    path: str | os.PathLike[str],
    start: datetime | None = None,
    *,
    measures: Mapping[Mark, Mapping[str, str]] | None = None,
    progress: Progress = SILENT,
) -> None:
    """UTF-8, sorted by onset. `clock_time` stays empty without the recording's `start`.

    `measures` holds each mark's cells under `MEASURE_COLUMNS`, which are then appended.
    """
    rows = (
        (mark.onset, mark_cells(mark) | dict(measures[mark] if measures else {}))
        for mark in in_order(marks, progress)
    )
    _write(Path(path), CSV_COLUMNS + MEASURE_COLUMNS * (measures is not None), rows, start)


def write_spans_csv(spans: Iterable[Span], path: Path, start: datetime | None) -> None:
    rows = ((span.onset, span_cells(span, "description")) for span in in_order(spans, SILENT))
    _write(path, SPAN_COLUMNS, rows, start)


def _write(
    file: Path,
    columns: tuple[str, ...],
    rows: Iterable[tuple[float, Mapping[str, str]]],
    start: datetime | None,
) -> None:
    check_destination(file)
    if file.name.lower().endswith(RECORDING_SUFFIXES):
        raise IedViewerError(f"{file.name} is a name for a recording. End the name with .csv.")
    with (
        atomic_write(file) as temporary,
        temporary.open("w", encoding="utf-8", errors="replace", newline="") as stream,
    ):
        writer = csv.DictWriter(stream, columns)
        writer.writeheader()
        for onset, texts in rows:
            clock = start and start + timedelta(milliseconds=round(onset * 1000))
            cells = {name: to_cell(text) for name, text in texts.items()}
            cells["clock_time"] = clock.isoformat(timespec="milliseconds") if clock else ""
            writer.writerow(cells)


def in_order(entries: Iterable[_Timed], progress: Progress) -> Iterator[_Timed]:
    ordered = sorted(entries, key=lambda entry: entry.onset)
    for index, entry in enumerate(ordered):
        if index % 5000 == 0:
            progress(index / len(ordered))
        yield entry


def mark_cells(mark: Mark) -> dict[str, str]:
    """The columns that CSV and BIDS share."""
    return {
        "onset": decimal(mark.onset),
        "duration": decimal(mark.duration),
        "channel": mark.channel,
        "status": str(mark.status),
        "score": str(mark.score or ""),
        "confidence": "" if mark.confidence is None else decimal(mark.confidence),
        "detector": mark.detector,
        "reviewer": mark.reviewer,
        "note": mark.note,
    }
