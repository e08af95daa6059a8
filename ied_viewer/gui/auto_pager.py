"""Turning the pages by themselves."""

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from ied_viewer.gui.display_choices import stepped
from ied_viewer.gui.session import Session

PAGES_PER_SECOND = (0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 10)


def speed_in_words(speed: float) -> str:
    if speed < 1:
        return f"a page every {1 / speed:g} s"
    return f"{speed:g} page{'s' * (speed != 1)} a second"


class AutoPager(QObject):
    """`direction` is +1, −1, or 0 at rest. Anything else that moves the page stops it."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.direction = 0
        self._turning = False
        self._unseen = False
        self._timer = QTimer(self, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._turn)
        session.viewport.moved.connect(self._yield_to_reader)
        session.viewport.drawn.connect(self._note_drawing)
        session.marks.selected.connect(self.stop)
        session.closing.connect(self.stop)

    @property
    def speed(self) -> float:
        return self._session.settings.pages_per_second

    def toggle(self, direction: int = 1) -> None:
        """Backwards turns a forward run round: something has just gone by."""
        if self.direction and self.direction <= direction:
            self.stop()
        else:
            self.direction, self._unseen = direction, False
            self._timer.start()
            self.set_speed(self.speed)

    def step_speed(self, steps: int) -> None:
        self.set_speed(stepped(PAGES_PER_SECOND, self.speed, steps))

    def set_speed(self, speed: float) -> None:
        if speed != self.speed:
            self._session.settings.prefer(pages_per_second=speed)
        self._timer.setInterval(round(1000 / speed))
        keys = "P stops; + and − change the speed" if self.direction else "P starts"
        self._session.said.emit(f"Auto-paging at {speed_in_words(speed)}. {keys}.")
        self.changed.emit()

    def stop(self, why: str = "Auto-paging has stopped.") -> None:
        if self.direction:
            self.direction = 0
            self._timer.stop()
            self._session.said.emit(why)
            self.changed.emit()

    def _turn(self) -> None:
        """No page goes by undrawn, or behind a dialog: the reader would take it as read."""
        view = self._session.viewport
        if QApplication.activeModalWidget() or not self._session.page_is_readable:
            self.stop()
        elif not (self._unseen or QApplication.activePopupWidget()):
            start, self._turning = view.start, True
            view.turn(self.direction)
            self._turning, self._unseen = False, True
            if view.start == start:
                self.stop(f"This is the {'last' if self.direction > 0 else 'first'} page.")

    def _note_drawing(self) -> None:
        self._unseen = False

    def _yield_to_reader(self) -> None:
        if not self._turning:
            self.stop()
