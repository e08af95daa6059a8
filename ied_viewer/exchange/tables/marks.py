"""Marks from the rows of a table."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.bids_export import BIDS_COLUMNS
from ied_viewer.exchange.event_labels import Tell, tell_fates
from ied_viewer.exchange.mark_text import mark_from_text
from ied_viewer.exchange.plain_text import from_cell, is_missing, unescape
from ied_viewer.exchange.tables.columns import Column, candidates, header_merit
from ied_viewer.exchange.tables.labels import LabelReader, status_word
from ied_viewer.exchange.tables.numbers import NumberReader
from ied_viewer.exchange.tables.reading import Table, quoted, read_table
from ied_viewer.exchange.tables.times import TimeReader
from ied_viewer.recording.recording import Recording
from ied_viewer.review.mark import SCORE_MEANINGS, Mark, Status, status_for

_NUMERIC_ROLES = ("onset", "duration", "stop", "score", "confidence")
_TUH_HEADER = ["channel", "start_time", "stop_time", "label", "confidence"]


def read_table_marks(
    path: Path, recording: Recording | None, time_unit: str | None, encoding: str | None, tell: Tell
) -> list[Mark]:
    wanted = "a time (such as onset, time, sample or clock_time)"
    table = read_table(path, header_merit, wanted, encoding=encoding, lone="time")
    columns = _choose_columns(table)
    numbers = NumberReader(table, [columns[r].position for r in _NUMERIC_ROLES if r in columns])
    times = TimeReader(table, columns, numbers, recording, time_unit).read()
    header = [cell.strip().lower() for cell in table.header]
    rows = _RowReader(table, columns, numbers, escaped=set(header) >= set(BIDS_COLUMNS))
    marks = [mark for index, time in enumerate(times) if (mark := rows.mark(index, *time))]
    tell_fates(rows.labels.fates.elements(), tell)
    return _joined_across_channels(marks) if header == _TUH_HEADER else marks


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


class _RowReader:
    def __init__(
        self, table: Table, columns: Mapping[str, Column], numbers: NumberReader, *, escaped: bool
    ) -> None:
        self._table = table
        self._columns = columns
        self._numbers = numbers
        self._escaped = escaped
        self.labels = LabelReader(table)

    def mark(self, index: int, onset: float, duration: float) -> Mark | None:
        """None for a row of background."""
        label = "" if self._escaped else self.labels.label(index)
        if own := mark_from_text(onset, duration, label):
            return own
        score = self._score(index)
        note, status = self._text(index, "note"), self._status(index, score)
        if not (self._escaped and status):
            status = self.labels.status(index, status, scored=bool(score), note=note)
        if status is None:
            return None
        listed = self._cell(index, "channels")
        names = listed.split(",") if self._escaped else re.split(r"\s*[,;|]\s*", listed)
        channels = tuple(unescape(name) if self._escaped else name for name in names if name)
        only_list = "channel" not in self._columns and channels
        return Mark(
            onset,
            duration=duration,
            channel=channels[0] if only_list else self._text(index, "channel"),
            channels=channels,
            status=status,
            score=None if status is Status.CANDIDATE else score,
            confidence=self._confidence(index),
            detector=self._text(index, "detector"),
            reviewer=self._text(index, "reviewer"),
            note=": ".join(filter(None, [label, note])),
        )

    def _cell(self, index: int, role: str) -> str:
        column = self._columns.get(role)
        return from_cell(self._table.rows[index][column.position]) if column else ""

    def _text(self, index: int, role: str) -> str:
        text = self._cell(index, role)
        return unescape(text) if self._escaped else text

    def _score(self, index: int) -> int | None:
        column = self._columns.get("score")
        score = self._numbers.read(index, column.position) if column else None
        if score is not None and score not in SCORE_MEANINGS:
            raise self._table.error(
                index,
                f"the score {score:g} is not a whole number from 1 to 9. Correct it, or head the "
                "column `confidence` if it runs from 0 to 1.",
            )
        return None if score is None else int(score)

    def _status(self, index: int, score: int | None) -> Status | None:
        text = self._cell(index, "status")
        stated = status_word(text)
        if text and stated is None:
            raise self._table.error(
                index, f"{quoted(text)} is not a status. Use accepted, rejected or candidate."
            )
        if score and stated not in (None, status_for(score)):
            raise self._table.error(
                index,
                f"the score {score} means {status_for(score)}, but the status is {stated}. "
                "Correct one of them.",
            )
        return status_for(score) if score else stated

    def _confidence(self, index: int) -> float | None:
        if not (column := self._columns.get("confidence")):
            return None
        scale = 0.01 if column.unit == "percent" else 1.0
        value = self._numbers.read(index, column.position, {"%": 0.01}, scale=scale, largest=1)
        if value is not None and not 0 <= value <= 1:
            raise self._table.error(
                index,
                f"the confidence {value:g} is not between 0 and 1. "
                "Correct it, or head the column `confidence (%)`.",
            )
        return None if value is None else round(value, 12)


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
