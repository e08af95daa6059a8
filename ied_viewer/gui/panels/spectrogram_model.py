"""The open recording's spectrogram, computed while the reader is not turning pages."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ied_viewer.analysis.spectrogram.cache import fill_through_cache
from ied_viewer.analysis.spectrogram.power import Spectrogram
from ied_viewer.analysis.spectrogram.sides import sides_of
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import show_error
from ied_viewer.gui.session import Session
from ied_viewer.gui.task import Task
from ied_viewer.recording import Recording

_REDRAW_MILLISECONDS = 1000  # a key that falls into a redraw waits for it


class SpectrogramModel(QObject):
    """`shown` fills in while it is computed, and `changed` says so now and then."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.shown: Spectrogram | None = None
        self._session = session
        self._recording: Recording | None = None
        self._problem = ""
        self._task = Task(self)
        self._task.failed.connect(self._fail)
        self._redrawing = QTimer(self, interval=_REDRAW_MILLISECONDS)
        self._redrawing.timeout.connect(self._show_progress)
        session.closing.connect(self._redrawing.stop)
        session.viewport.restyled.connect(self._drop_if_stale)
        for signal in (session.viewport.moved, session.viewport.restyled, session.marks.selected):
            signal.connect(self._task.give_way)

    @property
    def status(self) -> str:
        return f"Spectrogram: {self._task.fraction:.0%}" if self._task.running else self._problem

    def keep_current(self) -> None:
        if (recording := self._session.recording) is self._recording:
            return
        self._recording, self._problem = recording, ""
        try:
            self.shown = spectrogram = Spectrogram.blank(recording, sides_of(recording))
        except IedViewerError as error:
            self._fail(error)
            return
        work = partial(fill_through_cache, spectrogram, recording)
        self._task.start("Spectrogram", work, lambda _: self._finish())
        self._redrawing.start()
        self.changed.emit()

    def _show_progress(self) -> None:
        if not self._task.is_resting:
            self.changed.emit()

    def _drop_if_stale(self) -> None:
        """At once, since corrected channels may have changed sides."""
        if self._recording not in (None, self._session.recording):
            self._task.cancel()
            self._recording = self.shown = None
            self._finish()

    def _finish(self) -> None:
        self._redrawing.stop()
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, IedViewerError):
            show_error(error)
        self._problem = str(error)
        self._finish()
