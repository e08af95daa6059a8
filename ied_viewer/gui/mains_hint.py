"""A hint that appears when mains noise swamps the page, and turns the notch on."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLabel

from ied_viewer.analysis.mains import swamping_mains
from ied_viewer.gui.session import Session
from ied_viewer.gui.task import Task
from ied_viewer.gui.theme import theme

_REST_MILLISECONDS = 350


class MainsHint(QLabel):
    """Looks only once the page has come to rest, so paging does not pay for it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._view = session.viewport
        self.hertz: float | None = None
        self._task = Task(session)
        self._resting = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._resting.timeout.connect(self.look)
        self._task.failed.connect(lambda _: self._show(None))  # the page itself says why
        self._view.moved.connect(self._resting.start)
        self._view.restyled.connect(self._resting.start)
        session.closing.connect(self._resting.stop)
        self.linkActivated.connect(self._turn_notch_on)
        self._resting.start()

    def look(self) -> None:
        view = self._view
        traces = [t for chain in view.montage for t in chain if view.band_of(t) == view.band]
        work = partial(swamping_mains, view.recording, traces, view.band, view.start, view.stop)
        self._task.start("Looking for mains noise", lambda _: work(), self._show)

    def _show(self, hertz: float | None) -> None:
        self.hertz = hertz
        self.setText(
            f"<span style='background:{theme().banner}'>&nbsp;{hertz:g} Hz mains noise swamps this "
            "page. <a href='notch'>Filter it out</a>&nbsp;</span>&nbsp;&nbsp;"
            if hertz
            else ""
        )

    def _turn_notch_on(self) -> None:
        if hertz := self.hertz:
            self._show(None)
            self._view.adjust(notch=hertz)
