"""A mark from one row of a table."""

import re
from collections.abc import Mapping

from ied_viewer.exchange.bids_export import BIDS_COLUMNS
from ied_viewer.exchange.mark_text import mark_from_text
from ied_viewer.exchange.plain_text import from_cell, unescape
from ied_viewer.exchange.tables.columns import Column
from ied_viewer.exchange.tables.labels import LabelReader, status_word
from ied_viewer.exchange.tables.numbers import NumberReader
from ied_viewer.exchange.tables.reading import Table, quoted
from ied_viewer.review.mark import SCORE_MEANINGS, Mark, Status, status_for


class RowReader:
    """`escaped` where the table is our own BIDS export."""

    def __init__(self, table: Table, columns: Mapping[str, Column], numbers: NumberReader) -> None:
        self._table = table
        self._columns = columns
        self._numbers = numbers
        self.escaped = {cell.strip().lower() for cell in table.header} >= set(BIDS_COLUMNS)
        self.labels = LabelReader(table)

    def mark(self, index: int, onset: float, duration: float) -> Mark | None:
        """None for a row of background."""
        label = "" if self.escaped else self.labels.label(index)
        if own := mark_from_text(onset, duration, label):
            return own
        score = self._score(index)
        note, status = self.text(index, "note"), self._status(index, score)
        if not (self.escaped and status):
            status = self.labels.status(index, status, scored=bool(score), note=note)
        if status is None:
            return None
        listed = self._cell(index, "channels")
        names = listed.split(",") if self.escaped else re.split(r"\s*[,;|]\s*", listed)
        channels = tuple(unescape(name) if self.escaped else name for name in names if name)
        only_list = "channel" not in self._columns and channels
        return Mark(
            onset,
            duration=duration,
            channel=channels[0] if only_list else self.text(index, "channel"),
            channels=channels,
            status=status,
            score=None if status is Status.CANDIDATE else score,
            confidence=self._confidence(index),
            detector=self.text(index, "detector"),
            reviewer=self.text(index, "reviewer"),
            note=": ".join(filter(None, [label, note])),
        )

    def _cell(self, index: int, role: str) -> str:
        column = self._columns.get(role)
        return from_cell(self._table.rows[index][column.position]) if column else ""

    def position_of(self, role: str) -> int | None:
        return self._columns[role].position if role in self._columns else None

    def text(self, index: int, role: str) -> str:
        text = self._cell(index, role)
        return unescape(text) if self.escaped else text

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
