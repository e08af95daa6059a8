"""Moving through the recording on the strip, and zooming it."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import (
    QHelpEvent,
    QMouseEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip

from ied_viewer.gui.messages import plain_tip
from ied_viewer.gui.session import Session
from ied_viewer.gui.span_strip import titles_at
from ied_viewer.gui.strip import Strip
from ied_viewer.gui.widgets import wheel_turn
from ied_viewer.recording.clock import format_time

_TIP = (
    "The density of marks. Click or drag to go there; the wheel zooms, and moves with Shift.\n"
    "The rate is of the whole recording, without rejected marks, gaps, seizures and artefacts."
)


class Overview(Strip):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._shown: tuple[float, ...] = ()
        self._dragging = False
        session.viewport.moved.connect(self._follow_page)

    def zoom(self, steps: float) -> None:
        view = self._session.viewport
        self.range.zoom(steps, view.start + view.seconds / 2)
        self.range.follow(view.start, view.stop)
        self.update()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            session, time = self._session, self._time_at(event.x())
            spans = titles_at(session.spans, time, 3 * self.range.seconds / self.width())
            lines = [
                format_time(session.recording.start, time),
                *map(session.disclosure.note, spans),
            ]
            QToolTip.showText(event.globalPos(), plain_tip("\n".join([*lines, _TIP])), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragging = True
        self._session.viewport.centre_on(self._time_at(event.position().x()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        view = self._session.viewport
        view.go_to(self._time_at(event.position().x()) - view.seconds / 2)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._dragging = False

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches, sideways = wheel_turn(event)
        if sideways:
            self.range.move_to(self.range.start - notches * self.range.seconds / 10)
        else:
            self.range.zoom(notches, self._time_at(event.position().x()))
        self.update()

    def _follow_page(self) -> None:
        """In a long recording most page turns move nothing here."""
        view = self._session.viewport
        if not self._dragging:  # the strip would slide away under the pointer
            self.range.follow(view.start, view.stop)
        shown = round(self._x_of(view.start)), round(self._x_of(view.stop)), self.range.start
        if shown != self._shown:
            self._shown = shown
            self.update()
