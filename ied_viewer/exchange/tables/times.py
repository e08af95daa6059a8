"""The onset and duration of each row of a mark list, in seconds."""

from bisect import bisect_right
from collections.abc import Mapping

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.plain_text import from_cell, is_missing
from ied_viewer.exchange.tables.clock import DAY, onsets_from_stamps, parse_stamp
from ied_viewer.exchange.tables.columns import SECONDS_PER, Column
from ied_viewer.exchange.tables.numbers import NumberReader
from ied_viewer.exchange.tables.reading import Table, quoted
from ied_viewer.recording.limits import MAX_SECONDS
from ied_viewer.recording.recording import Recording


class TimeReader:
    """`time_unit` overrides the unit in the onset's header. Other columns follow the onset."""

    def __init__(
        self,
        table: Table,
        columns: Mapping[str, Column],
        numbers: NumberReader,
        recording: Recording | None,
        time_unit: str | None,
    ) -> None:
        self._table = table
        self._columns = columns
        self._numbers = numbers
        self._recording = recording
        self._unit = time_unit or columns["onset"].unit

    def read(self, *, may_overrun: bool) -> list[tuple[float, float]]:
        """With `may_overrun`, times of day outside the recording are read too."""
        table, column = self._table, self._columns["onset"]
        cells = table.column(column.position)
        for index, cell in enumerate(cells):
            if is_missing(cell):
                raise table.error(index, "it has no time. Give one, or remove the row.")
        if cells and ":" in cells[0]:
            kind = column.unit if column.unit in ("clock", "elapsed") else ""
            onsets = onsets_from_stamps(
                table, self._dated(cells), kind, self._recording, may_overrun=may_overrun
            )
        elif cells and (self._unit == "clock" or (not self._unit and "latency" in column.name)):
            raise table.error(
                0,
                f"{quoted(cells[0])} under {quoted(table.header[column.position])} has no clear "
                "unit. Name it in the header, as in `onset (s)`, or with --time-unit.",
            )
        else:
            onsets = [self._moment(index, column, self._unit) for index in range(len(cells))]
        return [(round(t, 9), round(self._duration(i, t), 9)) for i, t in enumerate(onsets)]

    def _dated(self, cells: list[str]) -> list[str]:
        """With the date column's day, unless that is one day throughout, as of the study."""
        if "date" not in self._columns:
            return cells
        days = [from_cell(cell) for cell in self._table.column(self._columns["date"].position)]
        if len(set(days)) == 1 and self._recording and self._recording.duration <= DAY:
            return cells
        dated = [f"{day.split('T00:')[0]} {cell}" for day, cell in zip(days, cells, strict=True)]
        return dated if all(map(parse_stamp, dated)) else cells

    def _duration(self, index: int, onset: float) -> float:
        row = self._table.rows[index]
        length, stop = self._columns.get("duration"), self._columns.get("stop")
        if length and not is_missing(cell := row[length.position]):
            if stamp := parse_stamp(cell):
                return stamp.seconds
            return self._seconds(index, length, length.unit or self._unit)
        start = self._columns["onset"]
        if not stop or is_missing(row[stop.position]) or "peak" in start.name:
            return 0.0
        first, last = parse_stamp(row[start.position]), parse_stamp(row[stop.position])
        if first and last:
            duration = last.seconds - last.utc_offset - first.seconds + first.utc_offset
            duration += DAY if duration < -DAY / 2 else 0  # past midnight
        else:
            duration = self._moment(index, stop, stop.unit or self._unit) - onset
        if duration < 0:
            raise self._table.error(index, "it ends before it starts. Correct the times.")
        return duration

    def _moment(self, index: int, column: Column, unit: str) -> float:
        seconds = self._seconds(index, column, unit)
        if unit != "samples" or self._recording is None:
            return seconds
        # No samples are stored during a gap.
        spans = self._recording.spans
        span = spans[max(bisect_right(spans, seconds + 1e-9, key=lambda s: s.stored) - 1, 0)]
        return span.start + seconds - span.stored

    def _seconds(self, index: int, column: Column, unit: str) -> float:
        if unit == "samples":
            count = self._numbers.read(index, column.position) or 0.0
            if not count.is_integer():
                raise self._table.error(
                    index, f"{count:g} is not a whole number of samples. Check the unit."
                )
            return count / self._rate(index)
        largest = self._recording.duration if self._recording else MAX_SECONDS
        scale = SECONDS_PER.get(unit, 1.0)
        value = self._numbers.read(
            index, column.position, SECONDS_PER, scale=scale, largest=largest
        )
        return value or 0.0

    def _rate(self, index: int) -> float:
        if (recording := self._recording) is None:
            raise IedViewerError(
                f"{self._table.name} counts samples, which needs the recording. Give seconds."
            )
        rates = {channel.rate for channel in recording.eeg_channels() or recording.channels}
        if len(rates) == 1:
            return rates.pop()
        column = self._columns.get("channel")
        name = from_cell(self._table.rows[index][column.position]) if column else ""
        if channel := recording.find_channel(name):
            return channel.rate
        raise self._table.error(
            index,
            f"the EEG of {recording.name} has several rates, so a sample number needs a channel. "
            "Name one, or give seconds.",
        )
