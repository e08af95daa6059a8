"""One open recording: the models that every view and command of the window shares."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from ied_viewer.case import Case
from ied_viewer.detectors.base import Detection
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.registry import Needs, find_entry
from ied_viewer.detectors.request import Request
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.bookmark import Bookmark
from ied_viewer.gui.disclosure import Disclosure
from ied_viewer.gui.mark_index import MarkIndex
from ied_viewer.gui.presence import Presence
from ied_viewer.gui.span_index import SpanIndex
from ied_viewer.gui.task import Task
from ied_viewer.gui.viewport import Viewport
from ied_viewer.progress import Progress
from ied_viewer.recording import Channel, Recording
from ied_viewer.review import Mark
from ied_viewer.review.lessons import Lesson
from ied_viewer.settings import Settings

T = TypeVar("T")

_SYNC_MILLISECONDS = 1500


class Session(QObject):
    """`announced` is for what must be read; `said` is for what may be missed."""

    announced = Signal(str)
    said = Signal(str)
    news_outdated = Signal()
    closing = Signal()
    model_changed = Signal()

    def __init__(self, case: Case, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.case = case
        self.review = case.review
        self.settings = settings
        self.detection = Detection([])
        self.task = Task(self)
        self.page_is_readable = True
        # Set by what undo cannot take back, until the next decision.
        self.final_action = ""
        self.review.listeners.append(self._note_change)
        self._presence = Presence(self.review.path)
        self.warnings = self._presence.warnings
        if settings.blind:
            self.review.view_as(self.review.reviewer, blind=True)
        self.disclosure = Disclosure(case, settings, self)
        self.viewport = Viewport(case.recording, settings, self)
        self.marks = MarkIndex(self.review, case.threshold, self)
        self.spans = SpanIndex(case, self.marks, self)
        self.viewport.anchor = lambda: self.marks.current.onset if self.marks.current else None
        self._bookmark = Bookmark(self.viewport, self.marks)
        self._sync_timer = QTimer(self, interval=_SYNC_MILLISECONDS)
        self._sync_timer.timeout.connect(self.sync)
        self._sync_timer.start()

    @property
    def recording(self) -> Recording:
        return self.case.recording

    @property
    def folder(self) -> Path:
        return self.recording.files[0].parent

    @property
    def model(self) -> Model | None:
        return self.detection.model

    def show_marks(self, keys: list[int], route: Sequence[int] = ()) -> None:
        """Select marks and bring the first into view."""
        if mark := next((self.review.marks[k] for k in keys if k in self.review.marks), None):
            self.viewport.set_clean(False)
            self.viewport.jump_to(self.viewport.start_revealing(mark.onset))
        self.marks.select(keys, route)

    def run(self, title: str, work: Callable[[Progress], T], done: Callable[[T], object]) -> None:
        """Start the one job that the toolbar shows."""
        self._require_idle()
        self.news_outdated.emit()
        self.task.start(title, work, done)

    def view_as(self, reviewer: str, *, blind: bool) -> None:
        """Nothing that was said to the last reviewer, or learnt from them, outlasts the change."""
        if (reviewer, blind) == (self.review.reviewer, self.review.blind):
            return
        self._require_idle()
        self.review.view_as(reviewer, blind=blind)
        self.settings.prefer(reviewer=reviewer, blind=blind)
        if blind:  # what the last reviewer selected, and where they went, tells what they found
            self.marks.select([])
            self.viewport.forget_places()
        if blind and self.model and find_entry(self.model.detector).needs is not Needs.NOTHING:
            self.set_detection(Detection([]))
            self.viewport.set_recording(self.recording)
        self.disclosure.update()
        self.news_outdated.emit()
        self.said.emit(f"Decisions are now stored under {reviewer}.")

    def replace_candidates(
        self, marks: Sequence[Mark], request: Request, given: Sequence[Mark] | None = None
    ) -> None:
        self.review.add_detection(marks, request.describe(), given)
        self.final_action = "A detection"

    def learn(self) -> None:
        from ied_viewer.analysis.learn import apply_lesson, basis_of, study

        def apply(lesson: Lesson) -> None:
            if lesson.threshold != self.marks.threshold:  # its safeguards were for another view
                self.learn()
                return
            changed, summary = apply_lesson(self.review, lesson)
            self.announced.emit(summary)
            if changed:
                self.final_action = ""
                self.said.emit("Undo takes back what Learn changed.")

        work = partial(study, self.recording, basis_of(self.review), self.marks.threshold)
        self.run("Learning", work, apply)

    def set_detection(self, detection: Detection) -> None:
        self.detection = detection
        self.model_changed.emit()

    def suggest(self, ending: str, stem: str | None = None) -> Path:
        """A name for a new file beside the recording, which is often named for the patient."""
        stem = stem or ("recording" if self.disclosure.hides_patient else None)
        return self.folder / ((stem or Path(self.recording.name).stem) + ending)

    def correct_channels(self, edited: list[Channel]) -> None:
        self.case.correct_channels(edited)
        self.final_action = "A channel correction"
        self.viewport.set_recording(self.recording)

    def sync(self) -> None:
        """Take in other windows' work, and store where this reviewer is."""
        # A failing disk is reported when it loses an action, not every second for a bookmark.
        with suppress(IedViewerError):
            if self.review.refresh():
                self.said.emit("Another window has changed this review; its changes are shown.")
            self._bookmark.store()

    def close(self) -> None:
        self._sync_timer.stop()
        for task in self.findChildren(Task):
            task.shut_down()
        self.sync()
        self.closing.emit()
        self._presence.leave()
        self.case.close()

    def _require_idle(self) -> None:
        if self.task.running:
            raise IedViewerError(f"{self.task.title} is still going on. Wait for it, or cancel it.")

    def _note_change(self, keys: Sequence[int] | None) -> None:
        if keys is not None:
            self.final_action = ""
