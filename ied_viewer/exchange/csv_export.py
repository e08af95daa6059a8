"""Marks as CSV."""

import csv
import os
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination
from ied_viewer.exchange.plain_text import decimal, to_cell
from ied_viewer.files import atomic_write
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.opening import RECORDING_SUFFIXES
from ied_viewer.review.mark import Mark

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
    file = Path(path)
    check_destination(file)
    if file.name.lower().endswith(RECORDING_SUFFIXES):
        raise IedViewerError(f"{file.name} is a name for a recording. End the name with .csv.")
    with (
        atomic_write(file) as temporary,
        temporary.open("w", encoding="utf-8", errors="replace", newline="") as stream,
    ):
        writer = csv.DictWriter(stream, CSV_COLUMNS + MEASURE_COLUMNS * (measures is not None))
        writer.writeheader()
        for mark in in_order(marks, progress):
            clock = start and start + timedelta(milliseconds=round(mark.onset * 1000))
            texts = mark_cells(mark) | dict(measures[mark] if measures else {})
            cells = {name: to_cell(text) for name, text in texts.items()}
            cells["clock_time"] = clock.isoformat(timespec="milliseconds") if clock else ""
            writer.writerow(cells)


def in_order(marks: Iterable[Mark], progress: Progress) -> Iterator[Mark]:
    ordered = sorted(marks, key=lambda mark: mark.onset)
    for index, mark in enumerate(ordered):
        if index % 5000 == 0:
            progress(index / len(ordered))
        yield mark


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
