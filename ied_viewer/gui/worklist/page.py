"""The worklist's page: the folder's totals, its recordings, and Detect in all."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from ied_viewer.analysis.findings.words import counted
from ied_viewer.cohort.worklist.entry import Tally
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.widgets import button, column, emphasised, fill, row, unfocused
from ied_viewer.gui.worklist.model import WorklistModel
from ied_viewer.gui.worklist.rows import COLUMNS, Rows
from ied_viewer.gui.worklist.tree import Tree
from ied_viewer.recording.clock import format_duration

_KEYS = "Enter or a double click opens a recording.  F3: the next one.  Ctrl+B: back to this list."


class WorklistPage(QWidget):
    """It reads and redraws only while it is shown, so that review stays quick."""

    def __init__(
        self, model: WorklistModel, open_file: Callable[[Path], None], close: Callable[[], None]
    ) -> None:
        super().__init__()
        self._model = model
        self.tree = Tree()
        self.title, self.totals, self.state = plain_label(), plain_label(), plain_label(wrap=True)
        self.detail = plain_label(wrap=True)
        self.title.setFont(emphasised(self.title.font(), scale=1.3))
        for label in (self.title, self.totals):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        tip = "Run auto in the background, wherever no detector has run"
        self.detect = button("Detect in all", model.detect_all, tip)
        self.detect.setFont(emphasised(self.detect.font()))
        self.progress = unfocused(QProgressBar(maximum=1000), 260)
        self.cancel = button("Cancel", model.cancel_detection)
        heading = column(self.title, self.totals)
        actions = self.detect, self.progress, self.cancel, button("Close the folder", close)
        fill(self, column(row((heading, 1), *actions), (self.tree, 1), self.detail, self.state), 8)
        self.setFocusProxy(self.tree)
        self.tree.activated.connect(lambda index: open_file(self.tree.row_at(index).path))
        self.tree.selectionModel().currentChanged.connect(self._show_detail)
        model.changed.connect(self.show_rows)
        model.progressed.connect(self._show_progress)
        model.detected.connect(lambda: model.recount() if self.isVisible() else None)

    def showEvent(self, event: QShowEvent) -> None:
        self._model.read()

    def show_rows(self) -> None:
        if not self.isVisible():
            return
        worklist, hidden = self._model.worklist, self._model.settings.hide_patient
        rows = Rows(worklist, self._model.outcomes, hide_patient=hidden)
        self.tree.show_rows([rows.of_study(study) for study in worklist.studies])
        self.tree.setColumnHidden(COLUMNS.index("Patient"), hidden)
        self.title.setText("Worklist" if hidden else worklist.folder.name or str(worklist.folder))
        recordings = worklist.recordings
        tallies = list(map(worklist.tally_of, recordings))
        totals = [counted(len(recordings), "recording")]
        if recordings and None not in tallies:
            total = Tally.total(filter(None, tallies))
            totals.append(format_duration(sum(entry.recorded_seconds for entry in recordings)))
            totals.append(f"detector run on {total.detected:,}")
            totals.append(f"{total.reviewed:,} of {counted(total.marks, 'mark')} reviewed")
            totals += ["blind pass: only your own decisions count"] * worklist.viewer.blind
        self.totals.setText(", ".join(totals))
        self._show_detail()
        self._show_progress()

    def _show_detail(self) -> None:
        """The selected row's state in full, since a small screen cuts it short."""
        self.detail.setText(current.cells[-1] if (current := self.tree.current) else "")

    def _show_progress(self) -> None:
        if not self.isVisible():
            return
        model, detecting = self._model, self._model.detecting
        is_busy = bool(detecting) or model.is_to_detect
        self.detect.setVisible(not is_busy)
        self.cancel.setVisible(is_busy)
        self.progress.setVisible(is_busy or (model.reading.running and model.reading.fraction > 0))
        if detecting:
            done = detecting.total - len(detecting.waiting) - 1
            self.progress.setValue(round(1000 * (done + detecting.fraction) / detecting.total))
            self.progress.setFormat(f"Detecting in {done + 1:,} of {detecting.total:,}: %p%")
        else:
            self.progress.setValue(round(1000 * model.reading.fraction))
            self.progress.setFormat("Reading the files: %p%")
        problem = model.problem
        if problem and model.settings.hide_patient:
            problem = "No recording can be found or read in this folder."
        is_searching = model.reading.running and not model.worklist.studies
        self.state.setText(
            problem
            or ("Searching the folder…" if is_searching else f"{model.news}  {_KEYS}".strip())
        )
