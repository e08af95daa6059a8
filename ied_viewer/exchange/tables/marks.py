"""Marks and spans from the rows of a table."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.event_labels import Tell, tell_fates
from ied_viewer.exchange.placement import Entries, fitted_spans, misfit
from ied_viewer.exchange.plain_text import is_missing
from ied_viewer.exchange.tables.columns import Column, candidates, header_merit
from ied_viewer.exchange.tables.hypnogram import StageColumn
from ied_viewer.exchange.tables.numbers import NumberReader
from ied_viewer.exchange.tables.reading import Table, read_table
from ied_viewer.exchange.tables.rows import RowReader
from ied_viewer.exchange.tables.spans import spans_in_rows
from ied_viewer.exchange.tables.times import TimeReader
from ied_viewer.recording.recording import Recording
from ied_viewer.review.mark import Mark

_NUMERIC_ROLES = ("onset", "duration", "stop", "score", "confidence")
_TUH_HEADER = ["channel", "start_time", "stop_time", "label", "confidence"]
_UNIT_HINT = "If the times are milliseconds or samples, say so in the header or with --time-unit."


def read_table_entries(
    path: Path,
    recording: Recording | None,
    tell: Tell,
    *,
    time_unit: str | None,
    encoding: str | None,
    by_label: bool,
) -> Entries:
    wanted = "a time (such as onset, time, sample or clock_time)"
    table = read_table(path, header_merit, wanted, encoding=encoding, lone="time")
    columns, stages = _choose_columns(table), StageColumn.of(table)
    numbers = NumberReader(table, [columns[r].position for r in _NUMERIC_ROLES if r in columns])
    times = TimeReader(table, columns, numbers, recording, time_unit).read(may_overrun=bool(stages))
    rows = RowReader(table, columns, numbers)
    found = spans_in_rows(table, rows, times, stages, tell, by_label=by_label)
    for index, (onset, duration) in enumerate(times):
        if (
            cause := misfit(0, duration, None)
            if index in found
            else misfit(onset, duration, recording)
        ):
            raise table.error(index, f"{cause}. {_UNIT_HINT}")
    spans = fitted_spans(
        found, recording, tell, lambda index, cause: table.error(index, f"{cause}. {_UNIT_HINT}")
    )
    marks = [
        mark for at, time in enumerate(times) if at not in found and (mark := rows.mark(at, *time))
    ]
    tell_fates(rows.labels.fates.elements(), tell)
    is_tuh = [cell.strip().lower() for cell in table.header] == _TUH_HEADER
    return Entries(_joined_across_channels(marks) if is_tuh else marks, spans)


def _choose_columns(table: Table) -> dict[str, Column]:
    chosen = {}
    for role, found in candidates(table.header).items():
        filled = [c for c in found if not all(is_missing(r[c.position]) for r in table.rows)]
        best, *others = filled or found
        for other in others:
            same_name = (other.name, other.unit) == (best.name, best.unit)
            if same_name and table.column(other.position) != table.column(best.position):
                raise IedViewerError(
                    f"{table.name} has two columns for the {role} ({best.position + 1} and "
                    f"{other.position + 1}), and they differ. Rename or remove one."
                )
        chosen[role] = best
    return chosen


def _joined_across_channels(marks: Iterable[Mark]) -> list[Mark]:
    """TUH repeats an event for each channel that shows it, and calls all channels `TERM`."""
    events: dict[Mark, list[str]] = {}
    for mark in marks:
        names = events.setdefault(replace(mark, channel=""), [])
        names += [mark.channel] if mark.channel not in ("", "TERM") else []
    return [
        replace(event, channel="".join(names[:1]), channels=tuple(names))
        for event, names in events.items()
    ]
