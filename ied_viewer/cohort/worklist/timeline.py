"""Files on one clock: which of them overlap, and which follow one another."""

from collections.abc import Sequence
from datetime import datetime
from itertools import accumulate, pairwise

from ied_viewer.cohort.worklist.entry import Entry

_LONGEST_PAUSE_SECONDS = 300
_LONGEST_OVERLAP_SECONDS = 10
_HEADER_PRECISION_SECONDS = 1
_DAY_SECONDS = 86_400
_ORIGIN = datetime(2000, 1, 1)


class Timeline:
    """Of entries that have a start. A clip that lies inside a much longer file is left out."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        starts = {entry: entry.start for entry in entries if entry.start}
        dates = {start.date() for start in starts.values()}
        # Anonymisers choose the first of January, of one year or another.
        self.has_stand_in_dates = all((date.month, date.day) == (1, 1) for date in dates)
        self._starts = {entry: (at - _ORIGIN).total_seconds() for entry, at in starts.items()}
        if self.has_stand_in_dates and len(dates) == 1:
            self._restore_midnight()
        self._files: list[Entry] = []
        for entry in self._in_order():
            if not (self._files and self._is_clip(entry, self._files[-1])):
                self._files.append(entry)
        self.has_overlap = any(self._overlap(*pair) for pair in pairwise(self._files))

    def runs(self, *, with_pauses: bool) -> list[tuple[Entry, ...]]:
        """Those of two files or more. A file follows the nearest, in its own folder if it can."""
        longest = _LONGEST_PAUSE_SECONDS if with_pauses else _HEADER_PRECISION_SECONDS
        run_of: dict[Entry, list[Entry]] = {}  # under its last file
        waiting: list[Entry] = []
        for entry in self._files:
            waiting = [last for last in waiting if self._gap(last, entry) <= longest]
            fitting = {
                last: (last.path.parent != entry.path.parent, abs(gap))
                for last in waiting
                if (gap := self._gap(last, entry)) >= -longest and not self._overlap(last, entry)
            }
            if before := min(fitting, key=fitting.__getitem__, default=None):
                waiting.remove(before)
            run_of[entry] = [*run_of.pop(before), entry] if before else [entry]
            waiting.append(entry)
        return [tuple(run) for run in run_of.values() if len(run) > 1]

    def _restore_midnight(self) -> None:
        """The files after midnight bear the date of those before it. The longest pause is day."""
        files = self._in_order()
        ends = list(map(self._end, files))
        reached = accumulate(ends, max, initial=max(ends) - _DAY_SECONDS)
        pauses = [self._starts[entry] - end for entry, end in zip(files, reached, strict=False)]
        if max(pauses) > _LONGEST_PAUSE_SECONDS:
            for entry in files[: pauses.index(max(pauses))]:
                self._starts[entry] += _DAY_SECONDS

    def _in_order(self) -> list[Entry]:
        return sorted(self._starts, key=lambda entry: (self._starts[entry], -entry.duration))

    def _is_clip(self, entry: Entry, of: Entry) -> bool:
        is_inside = self._end(entry) <= self._end(of) + _HEADER_PRECISION_SECONDS
        return is_inside and self._overlap(of, entry) and entry.duration <= of.duration / 2

    def _overlap(self, before: Entry, after: Entry) -> bool:
        allowed = min(before.duration / 2, after.duration / 2, _LONGEST_OVERLAP_SECONDS)
        return self._gap(before, after) < -allowed

    def _gap(self, before: Entry, after: Entry) -> float:
        return self._starts[after] - self._end(before)

    def _end(self, entry: Entry) -> float:
        return self._starts[entry] + entry.duration
