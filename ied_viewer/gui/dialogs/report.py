"""Writing, previewing and signing the report."""

from dataclasses import replace
from datetime import date

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QScrollArea,
    QWidget,
)

from ied_viewer.errors import IedViewerError
from ied_viewer.gui.dialogs.files import ask_to_write
from ied_viewer.gui.messages import plain_label, show_error
from ied_viewer.gui.session import Session
from ied_viewer.gui.task import Task
from ied_viewer.gui.widgets import button, column, fill_dialog, row
from ied_viewer.recording.clock import format_time
from ied_viewer.report import summarise_review
from ied_viewer.report.contents import Contents, examples_of
from ied_viewer.report.writing import draw, write_contents
from ied_viewer.review.curation import Statement, statement_fact

_PREVIEW_WIDTH = 700
_MOST_OFFERED = 40
_ONSET = Qt.ItemDataRole.UserRole


class ReportDialog(QDialog):
    """What the reader writes here is kept in the review, however the dialog is left."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self._found: Contents | None = None
        summary = summarise_review(session.review, session.marks.threshold)
        self._stored = stored = summary.statement
        self._examples = stored.examples
        self.conclusion = QPlainTextEdit(stored.conclusion, tabChangesFocus=True)
        self.name = QLineEdit(stored.name, placeholderText="Your name")
        if summary.is_signature_outdated:
            self.name.setPlaceholderText("The findings have changed. Sign again.")
        self.date = QLineEdit(stored.date, placeholderText="Date")
        self.anonymous = QCheckBox("Leave out the patient's identity")
        self.anonymous.setChecked(session.disclosure.hides_patient)
        self.anonymous.setToolTip("Check that your own words name nobody.")
        self.examples, self.preview, self.hint = QListWidget(), QLabel(), plain_label(wrap=True)
        self.copy = button("Copy as text", self._copy, "For the hospital's record system")
        self._lay_out()
        self._task = Task(session)
        self._task.failed.connect(self._fail)
        self._settling = QTimer(self, singleShot=True, interval=600)
        self._settling.timeout.connect(self._draw)
        self.name.textEdited.connect(self._date_today)
        self.conclusion.textChanged.connect(self._date_today)
        self.examples.itemChanged.connect(self._choose_examples)
        edits = self.conclusion.textChanged, self.name.textChanged, self.date.textChanged
        for signal in (*edits, self.anonymous.toggled, self.examples.itemChanged):
            signal.connect(lambda *_: self._settling.start())
        session.closing.connect(self.reject)
        recording = session.recording
        self.hint.setText("Working out the findings…")
        self._task.start("Reading", lambda p: Contents.of(recording, summary, p), self._offer)

    def statement(self) -> Statement:
        texts = self.conclusion.toPlainText(), self.name.text().strip(), self.date.text().strip()
        return Statement(*texts, self._examples, self._stored.basis)

    def accept(self) -> None:
        session, contents = self._session, self._contents()
        stem = "anonymous" if self.anonymous.isChecked() else None
        suggested = session.suggest("-report.pdf", stem)
        try:
            if contents and (
                path := ask_to_write(self, "Save the report", "PDF (*.pdf)", suggested)
            ):
                self._task.shut_down()  # Matplotlib draws one thing at a time
                session.run(
                    "Writing the report",
                    lambda progress: write_contents(contents, path, progress),
                    lambda _: session.announced.emit(f"The report is in {path}"),
                )
                super().accept()
        except IedViewerError as error:
            show_error(error, self)

    def done(self, result: int) -> None:
        if not self._store():
            self._stored = self.statement()  # the reader can copy the text, then close again
            return
        self._settling.stop()
        self._task.cancel()
        self._task.deleteLater()
        self._session.closing.disconnect(self.reject)
        super().done(result)

    def _lay_out(self) -> None:
        pages = QScrollArea(widgetResizable=True)
        pages.setMinimumWidth(_PREVIEW_WIDTH + 24)
        pages.setWidget(self.preview)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignHCenter)
        form = column(
            plain_label("Your conclusion"),
            (self.conclusion, 1),
            row((self.name, 2), (self.date, 1)),
            plain_label("Example pages"),
            (self.examples, 1),
            self.anonymous,
            row(self.copy, (self.hint, 1)),
        )
        buttons = fill_dialog(self, "Report", row((form, 1), pages))
        self._save = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self._save.setText("Save as PDF…")
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setText("Close")
        for choice in (self._save, self.copy):
            choice.setEnabled(False)
        self.resize(1130, 700)

    def _contents(self) -> Contents | None:
        if not (found := self._found):
            return None
        contents = replace(found, summary=replace(found.summary, statement=self.statement()))
        return contents.anonymous() if self.anonymous.isChecked() else contents

    def _offer(self, found: Contents) -> None:
        """The pages in the report, then the selected marks and others of each focus."""
        self._found, foci, marks = found, found.findings.foci, self._session.review.marks
        chosen = [example.mark.onset for example in examples_of(foci, self._examples)]
        selected = [marks[key].onset for key in self._session.marks.selection[:_MOST_OFFERED]]
        telling = [mark.onset for focus in foci for _, mark in focus.examples]
        spread = [m.onset for f in foci for m in f.marks[:: -(-len(f.marks) // _MOST_OFFERED)]]
        for focus, reason, mark in examples_of(
            foci, dict.fromkeys(chosen + selected + telling + spread)
        ):
            why = "selected" if mark.onset in selected else reason * (mark.onset in telling)
            time = format_time(found.recording.start, mark.onset, 1)
            item = QListWidgetItem(f"{time}  {focus.label}{f' ({why})' if why else ''}")
            item.setData(_ONSET, mark.onset)
            states = Qt.CheckState
            item.setCheckState(states.Checked if mark.onset in chosen else states.Unchecked)
            self.examples.addItem(item)
        for choice in (self._save, self.copy):
            choice.setEnabled(True)
        self._draw()

    def _choose_examples(self) -> None:
        items = map(self.examples.item, range(self.examples.count()))
        checked = (item for item in items if item.checkState() is Qt.CheckState.Checked)
        self._examples = tuple(item.data(_ONSET) for item in checked)

    def _date_today(self) -> None:
        self.date.setText(date.today().isoformat() if self.name.text().strip() else "")

    def _draw(self) -> None:
        self._store()
        if not self._found:
            return
        if self._task.running:
            self._settling.start()
        elif contents := self._contents():
            width = round(_PREVIEW_WIDTH * self.devicePixelRatioF())
            self.hint.setText("Drawing the preview…")
            self._task.start("Drawing", lambda p: draw(contents, p).pictures(width, p), self._show)

    def _show(self, pages: list[NDArray[np.uint8]]) -> None:
        width = min(page.shape[1] for page in pages)
        gap = np.full((8, width, 4), (130, 130, 130, 255), np.uint8)
        pixels = np.vstack([part for page in pages for part in (page[:, :width], gap)])
        image = QImage(pixels.data, width, len(pixels), QImage.Format.Format_RGBA8888).copy()
        image.setDevicePixelRatio(self.devicePixelRatioF())
        self.preview.setPixmap(QPixmap.fromImage(image))
        self.hint.setText(f"{len(pages)} pages")

    def _store(self) -> bool:
        if (statement := self.statement()) != self._stored:
            review = self._session.review
            try:
                review.remember(statement_fact(review.reviewer), statement._asdict())
            except IedViewerError as error:
                show_error(error, self)
                return False
            self._stored = statement
        return True

    def _copy(self) -> None:
        if contents := self._contents():
            QApplication.clipboard().setText(contents.as_text())
            self.hint.setText("Copied.")

    def _fail(self, error: Exception) -> None:
        self.hint.clear()
        show_error(error, self)
