"""A span's kind, times and text."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QWidget

from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.widgets import fill_dialog
from ied_viewer.recording import Recording
from ied_viewer.recording.clock import format_duration, format_time
from ied_viewer.recording.typed_time import typed_time
from ied_viewer.review.span import EPOCH_SECONDS, NOT_INTERICTAL, STAGES, Kind, Span

# Stages begin with their names, so that typing N2 chooses N2.
_CHOICES = {kind.capitalize(): (kind, "") for kind in Kind if kind is not Kind.STAGE} | {
    f"{stage[0].upper()}{stage[1:]} (sleep stage)": (Kind.STAGE, stage) for stage in STAGES
}


class SpanDialog(QDialog):
    """It stays open, with what was typed, if a time is wrong or `store` fails."""

    def __init__(
        self,
        title: str,
        span: Span,
        recording: Recording,
        store: Callable[[Span], None],
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self._recording, self._store, self._near = recording, store, span
        self._exact: dict[tuple[QLineEdit, str], float] = {}
        is_stage = span.kind is Kind.STAGE
        self.kind = QComboBox(maxVisibleItems=len(_CHOICES))
        self.kind.addItems(list(_CHOICES))
        self.kind.setCurrentIndex(list(_CHOICES.values()).index((span.kind, span.text * is_stage)))
        self.text = QLineEdit("" if is_stage else span.text)
        self.start, self.end = QLineEdit(), QLineEdit(placeholderText="Empty for an instant")
        self.hint = plain_label(wrap=True)
        self._show_times(span.onset, span.stop)
        body = QWidget(minimumWidth=380)
        form = QFormLayout(body)
        rows = {"&Kind": self.kind, "&Text": self.text, "&Start": self.start, "&End": self.end}
        for name, field in rows.items():
            form.addRow(name, field)
        fill_dialog(self, title, body, self.hint)
        self.kind.currentIndexChanged.connect(self._follow_kind)
        self.start.textChanged.connect(self._describe)
        self.end.textChanged.connect(self._describe)
        self._follow_kind()
        self.kind.setFocus()

    def accept(self) -> None:
        try:
            self._store(self._span())
        except IedViewerError as error:
            self.hint.setText(str(error))
        else:
            super().accept()

    def _span(self) -> Span:
        kind, stage = _CHOICES[self.kind.currentText()]
        start = stop = self._time(self.start, self._near.onset)
        if self.end.text().strip():
            stop = self._time(self.end, start + self._near.duration)
        elif stage:  # the epoch that holds the instant
            start -= start % EPOCH_SECONDS
            stop = min(start + EPOCH_SECONDS, self._recording.duration)
        if stop < start:
            raise IedViewerError("It ends before it starts. Correct one of the times.")
        return Span(start, 0, kind, stage or self.text.text().strip()).between(start, stop)

    def _time(self, field: QLineEdit, near: float) -> float:
        exact = self._exact.get((field, field.text()))
        return typed_time(field.text(), self._recording, near) if exact is None else exact

    def _show_times(self, start: float, stop: float) -> None:
        for field, time in ((self.start, start), (self.end, stop))[: 1 + (stop > start)]:
            field.setText(format_time(self._recording.start, time, 2))
            self._exact[field, field.text()] = time

    def _follow_kind(self) -> None:
        self.text.setEnabled(not _CHOICES[self.kind.currentText()][1])
        self._describe()

    def _describe(self) -> None:
        try:
            span = self._span()
        except IedViewerError:  # half typed; OK says what is wrong
            self.hint.clear()
            return
        words = f"Lasts {format_duration(span.duration)}." if span.duration else "An instant."
        if span.kind in NOT_INTERICTAL and span.duration:
            words += " Its time and marks are left out of the interictal rates."
        elif span.kind is Kind.STAGE and not self.end.text().strip():
            words = f"The epoch from {format_time(self._recording.start, span.onset)}. {words}"
        self.hint.setText(words)
