"""What the panels that compute have in common."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import plain_label, show_error
from ied_viewer.gui.session import Session
from ied_viewer.gui.task import Task


class Panel(QWidget):
    """Refreshes once things have settled, and only while it is shown, so review stays quick.

    `hint` carries its progress and says why it has nothing to show.
    """

    def __init__(self, session: Session, settle_milliseconds: int = 150) -> None:
        super().__init__()
        self.session = session
        self.hint = plain_label(wrap=True)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.task = Task(session)
        self.task.failed.connect(self.explain)
        self._settling = QTimer(self, singleShot=True, interval=settle_milliseconds)
        self._settling.timeout.connect(self._refresh_if_shown)
        session.closing.connect(self._settling.stop)

    @property
    def busy(self) -> bool:
        return self._settling.isActive() or self.task.running

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_soon(self) -> None:
        self._settling.start()

    def explain(self, error: Exception) -> None:
        if isinstance(error, IedViewerError):
            self.hint.setText(self.session.disclosure.message(str(error)))
        else:
            show_error(error, self)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh_soon()

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()
