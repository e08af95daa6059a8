"""The bottom line: the last message, who is reviewing, and how far they are."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QSizePolicy, QWidget

from ied_viewer.gui.mains_hint import MainsHint
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import fill, row
from ied_viewer.review import Status

_MESSAGE_MILLISECONDS = 10_000


class StatusLine(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._stage = ""
        self.message, self.tally = plain_label(), plain_label()
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._expiry = QTimer(self, singleShot=True, interval=_MESSAGE_MILLISECONDS)
        self._expiry.timeout.connect(self._show_hint)
        self.mains = MainsHint(session)
        layout = row((self.message, 1), self.mains, self.tally)
        fill(self, layout)
        layout.setContentsMargins(8, 2, 8, 3)
        session.said.connect(self._say)
        session.disclosure.changed.connect(self._show_hint)
        session.task.changed.connect(self._show_stage)
        session.marks.changed.connect(self._count)
        self._count()
        self._show_hint()

    def _say(self, text: str) -> None:
        self.message.setText(self._session.disclosure.message(text))
        self._expiry.start()

    def _show_stage(self) -> None:
        """Only when it changes, so that other messages can be read meanwhile."""
        task = self._session.task
        stage = f"{task.stage[:1].upper()}{task.stage[1:]}…" if task.running else ""
        if stage != self._stage:
            self._stage = stage
            self._say(stage)

    def _show_hint(self) -> None:
        hint = (
            "Space: next unreviewed mark.  A, R or 1–9: decide.  F1: all keys."
            if len(self._session.marks.keys)
            else "Press Detect to find discharges.  Arrows: page and gain.  F1: all keys."
        )
        self.message.setText(self._session.disclosure.message(self._stage) or hint)

    def _count(self) -> None:
        marks, review = self._session.marks, self._session.review
        total, waiting = int(marks.shown.sum()), int(marks.with_status(Status.CANDIDATE).sum())
        accepted = int(marks.with_status(Status.ACCEPTED).sum())
        unfinished = ", detection unfinished" * review.has_unfinished_detection
        self.tally.setText(
            f"{total - waiting:,} of {total:,} reviewed, {accepted:,} accepted{unfinished}    "
            f"Reviewer: {review.reviewer}{' (blind)' if review.blind else ''}"
        )
