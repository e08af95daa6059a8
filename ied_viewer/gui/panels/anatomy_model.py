"""The recording's anatomy, shared by the panels that draw on the brain."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from ied_viewer.analysis.brain.anatomy import Anatomy
from ied_viewer.analysis.brain.picture import VIEWS, draw_brain
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.anatomy.choice import AnatomyChoice
from ied_viewer.exchange.anatomy.loading import load_anatomy
from ied_viewer.gui.messages import show_error
from ied_viewer.gui.session import Session
from ied_viewer.gui.task import Task
from ied_viewer.recording import Recording


class AnatomyModel(QObject):
    """`status` says why there is no `anatomy`."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.anatomy: Anatomy | None = None
        self.choice = AnatomyChoice.of(session.review)
        self.status = ""
        self._session = session
        self._recording: Recording | None = None
        self._choosing = False
        self._task = Task(self)
        self._task.failed.connect(self._fail)
        session.viewport.restyled.connect(self._follow_channels)
        self._follow_channels()

    @classmethod
    def of(cls, session: Session) -> "AnatomyModel":
        return session.findChild(cls) or cls(session)

    def choose(self, **changes: Any) -> None:
        """A choice that cannot be read changes nothing."""
        self._load(replace(self.choice, **changes), choosing=True)

    def _follow_channels(self) -> None:
        if self._recording is not self._session.recording:
            self._load(self.choice, choosing=False)

    def _load(self, choice: AnatomyChoice, *, choosing: bool) -> None:
        recording = self._recording = self._session.recording
        self._choosing = choosing

        def read(_: object) -> Anatomy | None:
            if anatomy := load_anatomy(recording, choice):
                draw_brain(anatomy, {}, VIEWS["Front"], (8, 8))  # compiles the renderer
            return anatomy

        def show(anatomy: Anatomy | None) -> None:
            self.anatomy, self.choice = anatomy, choice
            self.status = "" if anatomy else "To see the brain, choose Anatomy > Contact positions."
            self.changed.emit()
            if choosing:
                choice.remember(self._session.review)

        self._task.start("Reading the anatomy", read, show)
        self.status = "Reading the anatomy…"
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        if self._choosing or not isinstance(error, IedViewerError):
            show_error(error)
        else:
            self.anatomy = None
        self.status = str(error)
        self.changed.emit()
