"""Brings a running detection's marks into the review, a batch at a time."""

import time
from collections import deque
from collections.abc import Sequence

from ied_viewer.errors import IedViewerError
from ied_viewer.gui.session import Session
from ied_viewer.review import Mark

NOTHING_CHANGED = "Nothing was changed."
# Each batch is a write to the review, and makes the open panels work.
_BATCH_SECONDS = 1.0


class EarlyMarks:
    """Those of one detection. `offer` is for its thread, and the rest for the window's."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._waiting: deque[Mark] = deque()
        self._last_batch = time.monotonic()
        self._has_shown_one = self._has_failed = False

    def offer(self, marks: Sequence[Mark]) -> None:
        self._waiting.extend(marks)

    def show(self) -> None:
        """If a batch is due. The first mark above the threshold does not wait."""
        if self._has_failed or not self._waiting:
            return
        marks, threshold = self._waiting.copy(), self._session.marks.threshold
        is_first = not self._has_shown_one and any((m.confidence or 0) >= threshold for m in marks)
        if not is_first and time.monotonic() < self._last_batch + _BATCH_SECONDS:
            return
        try:
            self._session.review.add_early([self._waiting.popleft() for _ in marks])
        except IedViewerError:  # all the marks come at the end, and the error if it lasts
            self._has_failed = True
            return
        self._last_batch = time.monotonic()
        if is_first:
            self._has_shown_one = True
            self._session.said.emit("Detection goes on. Space goes to the marks found so far.")

    def withdraw(self) -> str:
        """Take back those that nobody has touched, and say what is left."""
        if kept := self._session.review.withdraw_early():
            return (
                f"Your work on {kept:,} of the marks found so far is saved, and the others are "
                "taken back. Press Detect to search the whole recording."
            )
        return "The marks found so far are taken back." if self._has_shown_one else NOTHING_CHANGED
