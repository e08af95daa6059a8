"""The worklist with its two kinds of background work: reading the files, and detecting in them."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ied_viewer.cohort.job import Outcome
from ied_viewer.cohort.worklist.detecting import Detecting
from ied_viewer.cohort.worklist.entry import Viewer
from ied_viewer.cohort.worklist.listing import Worklist
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import show_error
from ied_viewer.gui.task import Task
from ied_viewer.settings import Settings

_POLL_MILLISECONDS = 100


class WorklistModel(QObject):
    """`changed` is for the rows, and `progressed` for the rest. `problem` is the folder's own.

    `outcomes` are the files' detections that had something to say; `news` is how the last ended.
    """

    changed = Signal()
    progressed = Signal()
    detected = Signal(Path)

    def __init__(self, folder: Path, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.settings = settings
        self.worklist = Worklist(folder, Viewer(settings.reviewer, settings.blind))
        self.reading = Task(self)
        self.detecting: Detecting | None = None
        self.is_to_detect = False
        self.outcomes: dict[Path, Outcome] = {}
        self.problem = self.news = ""
        self._shown = self.worklist.studies
        self._is_to_read = self._is_to_recount = False
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        self.reading.changed.connect(self._show_reading)
        self.reading.failed.connect(self._fail)

    def read(self) -> None:
        self.worklist.viewer = Viewer(self.settings.reviewer, self.settings.blind)
        self._is_to_read = True
        self.changed.emit()
        self._go_on()

    def recount(self) -> None:
        self._is_to_recount = True
        self._go_on()

    def detect_all(self) -> None:
        """It begins once the folder is read, since copies are left out."""
        if not self.detecting:
            self.is_to_detect, self.news = True, ""
            self.read()

    def cancel_detection(self) -> None:
        if self.detecting:
            if current := self.detecting.current:  # it may be storing its marks just now
                self.worklist.outdate(current)
            self.detecting.cancel()
        self._end_detection("Cancelled. The finished recordings keep their marks.")

    def close(self) -> None:
        self.cancel_detection()
        self.reading.cancel()

    def _go_on(self) -> None:
        if self.reading.running:
            return
        if self._is_to_read or self._is_to_recount:
            work = self.worklist.read if self._is_to_read else self.worklist.recount
            self._is_to_read = self._is_to_recount = False
            self.problem = ""
            self.reading.start("Reading", work, lambda _: self._go_on())
        elif self.is_to_detect:
            self._start_detection()

    def _start_detection(self) -> None:
        self.is_to_detect = False
        self.outcomes = {path: o for path, o in self.outcomes.items() if o.state == "done"}
        recordings = self.worklist.recordings
        if not (paths := [e.path for e in recordings if not (e.tally and e.tally.detected)]):
            self._end_detection("The detector has already run on every recording.")
            return
        try:
            self.detecting = Detecting(paths)
        except IedViewerError as error:
            show_error(error)
        else:
            self._timer.start()
        self.progressed.emit()

    def _poll(self) -> None:
        if (detecting := self.detecting) and (outcome := detecting.poll()):
            path = Path(outcome.recording)
            if outcome.messages:
                self.outcomes[path] = outcome
            self.worklist.outdate(path)
            if detecting.current is None:
                count = sum(each.state != "done" for each in self.outcomes.values())
                failed = f", but failed on {count:,}" if count else ""
                self._end_detection(f"Detection in the folder has finished{failed}.")
            self.detected.emit(path)
        self.progressed.emit()

    def _end_detection(self, news: str) -> None:
        self._timer.stop()
        self.detecting, self.is_to_detect, self.news = None, False, news
        self.progressed.emit()

    def _show_reading(self) -> None:
        if self.worklist.studies is not self._shown:
            self._shown = self.worklist.studies
            self.changed.emit()
        self.progressed.emit()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, IedViewerError):
            show_error(error)
        self.problem, self.is_to_detect = str(error), False
        self.progressed.emit()
