"""The review's marks as sorted arrays, with the threshold, the list's order and the selection."""

from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import QObject, Signal

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.review import SAME_EVENT_SECONDS, SCORE_MEANINGS, Mark, Status
from ied_viewer.review.lessons import EVEN_ODDS
from ied_viewer.review.matching import lie_apart
from ied_viewer.review.review import Review

STATUS_CODES = {status: code for code, status in enumerate(Status)}
_STATUS_FILTERS = {
    "Unreviewed": Status.CANDIDATE,
    "Accepted": Status.ACCEPTED,
    "Rejected": Status.REJECTED,
}
_SCORE_FILTERS = {f"{score}  {meaning}": score for score, meaning in SCORE_MEANINGS.items()}
ALL_MARKS = "All marks"
FILTERS = (ALL_MARKS, *_STATUS_FILTERS, *_SCORE_FILTERS)
COLUMNS = ("Time", "Channel", "Conf.", "Status", "Note")


class MarkIndex(QObject):
    """The arrays are in time order. `rows` holds the listed positions, in the list's order.

    `touched` holds the keys that the last change was about, or None if it was about any.
    """

    changed = Signal()
    selected = Signal()

    def __init__(self, review: Review, threshold: float, parent: QObject) -> None:
        super().__init__(parent)
        self.review = review
        self.threshold = threshold
        self.filter = ALL_MARKS
        self.sort_column, self.descending = 0, False
        self.selection: list[int] = []
        self.route: Sequence[int] = ()
        self._rebuild()
        self._arrange()
        review.listeners.append(self._update)

    @property
    def current(self) -> Mark | None:
        return self.review.marks[self.selection[0]] if self.selection else None

    def with_status(self, status: Status) -> Bools:
        matching: Bools = self.shown & (self.statuses == STATUS_CODES[status])
        return matching

    def between(self, start: float, stop: float) -> list[int]:
        """The keys of the shown marks that reach into this stretch."""
        first, last = np.searchsorted(self.onsets, [start - self._longest, stop])
        return [int(key) for key in self.keys[first:last][self.shown[first:last]]]

    def set_threshold(self, threshold: float) -> None:
        self.threshold = threshold
        self._arrange()

    def set_filter(self, name: str) -> None:
        self.filter = name
        self._arrange()

    def set_order(self, column: int, descending: bool) -> None:
        self.sort_column, self.descending = column, descending
        self._arrange()

    def select(self, keys: Sequence[int], route: Sequence[int] = ()) -> None:
        """The first key is the one that the traces and panels show.

        With a `route`, the next mark is the next of those keys instead of the list's.
        """
        self.selection, self.route = self._shown_among(keys), route
        self.selected.emit()

    def key_near(self, onset: float, like: Mark | None = None) -> int | None:
        """The shown mark that is the same event as one at this time, on the contacts of `like`."""
        near = np.flatnonzero(self.shown & (np.abs(self.onsets - onset) <= SAME_EVENT_SECONDS))
        keys: list[int] = self.keys[near[np.abs(self.onsets[near] - onset).argsort()]].tolist()
        marks, contacts = self.review.marks, self.review.contacts
        return next((k for k in keys if not (like and lie_apart(like, marks[k], contacts))), None)

    def neighbour(self, step: int, page: tuple[float, float], *, unreviewed: bool) -> int | None:
        """The next mark in the list's order, going round at the end.

        In time order it counts from the page, if the reader has paged away from the selection.
        """
        order = self._order[::step]
        wanted = self._listed & self.with_status(Status.CANDIDATE) if unreviewed else self._listed
        if self.selection and self.selection[0] in self.route:
            route = list(self.route)[::step]
            at = route.index(self.selection[0]) + 1
            onward = self._shown_among(route[at:] + route[:at])
            return next((key for key in onward if wanted[self._positions[key]]), None)
        current, forward = self.current, (step > 0) != self.descending
        if current and (self.sort_column or page[0] <= current.onset <= page[1]):
            after = int(np.flatnonzero(order == self._positions[self.selection[0]])[0]) + 1
        elif self.sort_column:
            after = 0
        else:
            passed = self.onsets < page[0] if forward else self.onsets > page[1]
            after = int(passed.sum())
        ahead = np.flatnonzero(wanted[order])
        if not len(ahead):
            return None
        return int(self.keys[order[ahead[np.searchsorted(ahead, after) % len(ahead)]]])

    def _rebuild(self) -> None:
        self.keys: Ints = np.empty(0, int)
        self.onsets: Floats = np.empty(0)
        self.statuses: Ints = np.empty(0, int)
        self.scores: Ints = np.empty(0, int)
        self._ranks: Floats = np.empty(0)
        self._longest = 0.0
        self._insert(self.review.marks)

    def _insert(self, new: Iterable[int]) -> None:
        marks = self.review.marks
        keys = sorted(new, key=lambda key: marks[key].onset)
        ordered = [marks[key] for key in keys]
        onsets = [mark.onset for mark in ordered]
        at = np.searchsorted(self.onsets, onsets, "right")
        self.keys = np.insert(self.keys, at, keys)
        self.onsets = np.insert(self.onsets, at, onsets)
        self.statuses = np.insert(self.statuses, at, [STATUS_CODES[m.status] for m in ordered])
        self.scores = np.insert(self.scores, at, [mark.score or 0 for mark in ordered])
        self._ranks = np.insert(self._ranks, at, [self.review.rank_of(key) for key in keys])
        self._positions = {key: position for position, key in enumerate(self.keys.tolist())}
        self._longest = max([self._longest, *(mark.duration for mark in ordered)])
        self._sorted_by: tuple[int, bool] | None = None

    def _update(self, keys: Sequence[int] | None) -> None:
        previous = self.selection[0] if len(self.selection) == 1 else None
        onset = self.onsets[self._positions[previous]] if previous else None
        if keys and all(k in self.review.marks and k not in self._positions for k in keys):
            self._insert(dict.fromkeys(keys))
        elif keys is None or not all(map(self._update_in_place, keys)):
            self._rebuild()
        self._arrange(keys)
        # A new detection replaces the selected candidate; the reviewer keeps their place.
        if (
            keys is None
            and onset is not None
            and not self.selection
            and (key := self.key_near(onset))
        ):
            self.select([key])

    def _shown_among(self, keys: Sequence[int]) -> list[int]:
        return [key for key in keys if key in self._positions and self.shown[self._positions[key]]]

    def _update_in_place(self, key: int) -> bool:
        mark, position = self.review.marks.get(key), self._positions.get(key)
        if mark is None or position is None or mark.onset != self.onsets[position]:
            return False
        self.statuses[position], self.scores[position] = STATUS_CODES[mark.status], mark.score or 0
        self._ranks[position] = self.review.rank_of(key)
        return True

    def _arrange(self, touched: Sequence[int] | None = None) -> None:
        self.touched = touched
        self.shown: Bools = self._ranks >= self.threshold
        self.selection = self._shown_among(self.selection)
        self._listed = self.shown
        if self.filter in _STATUS_FILTERS:
            self._listed = self.with_status(_STATUS_FILTERS[self.filter])
        elif self.filter in _SCORE_FILTERS:
            self._listed = self.shown & (self.scores == _SCORE_FILTERS[self.filter])
        # A decision does not sort again: rows would jump away from under the reviewer.
        if self._sorted_by != (self.sort_column, self.descending):
            self._sorted_by = (self.sort_column, self.descending)
            self._order = np.argsort(self._sort_values(), kind="stable")
            self._order = self._order[::-1] if self.descending else self._order
        self.rows: Ints = self._order[self._listed[self._order]]
        self.changed.emit()

    def _sort_values(self) -> Floats | Ints | list[str] | list[float]:
        marks = (self.review.marks[key] for key in self.keys.tolist())
        match COLUMNS[self.sort_column]:
            case "Channel":
                return [mark.channel for mark in marks]
            case "Conf.":
                return [EVEN_ODDS if m.confidence is None else m.confidence for m in marks]
            case "Status":
                return self.statuses * 10 + self.scores
            case "Note":
                return [mark.note[:40] for mark in marks]
        return self.onsets
