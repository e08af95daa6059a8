"""The open recording's spectrogram, computed while the reader is not turning pages."""

import time

from PySide6.QtCore import QObject, QTimer, Signal

from ied_viewer.analysis.spectrogram.cache import fill_through_cache
from ied_viewer.analysis.spectrogram.power import Spectrogram
from ied_viewer.analysis.spectrogram.sides import sides_of
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import show_error
from ied_viewer.gui.session import Session
from ied_viewer.gui.task import Task
from ied_viewer.progress import Progress
from ied_viewer.recording import Recording

_REST_SECONDS = 0.2
_REDRAW_MILLISECONDS = 400


class SpectrogramModel(QObject):
    """`shown` fills in while it is computed, and `changed` says so now and then."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.shown: Spectrogram | None = None
        self._session = session
        self._recording: Recording | None = None
        self._problem = ""
        self._rest_until = 0.0
        self._task = Task(self)
        self._task.failed.connect(self._fail)
        self._redrawing = QTimer(self, interval=_REDRAW_MILLISECONDS)
        self._redrawing.timeout.connect(self._show_progress)
        session.closing.connect(self._redrawing.stop)
        session.viewport.restyled.connect(self._drop_if_stale)
        for signal in (session.viewport.moved, session.viewport.restyled, session.marks.selected):
            signal.connect(self._give_way)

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

        def work(progress: Progress) -> None:
            def wait_for_reader(fraction: float, _: str) -> None:
                while (rest := self._rest_until - time.monotonic()) > 0:
                    progress(fraction)
                    time.sleep(rest)
                progress(fraction)

            fill_through_cache(spectrogram, recording, Progress(wait_for_reader))

        self._task.start("Spectrogram", work, lambda _: self._finish())
        self._redrawing.start()
        self.changed.emit()

    def _give_way(self) -> None:
        """Priority does not help: the two threads would still take turns at the interpreter."""
        self._rest_until = time.monotonic() + _REST_SECONDS

    def _show_progress(self) -> None:
        if time.monotonic() > self._rest_until:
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
