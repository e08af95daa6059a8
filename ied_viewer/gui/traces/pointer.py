"""The mouse on the traces: it selects and measures, and changes the review only with Shift."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QLineF, QObject, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QToolTip

from ied_viewer.gui.drawing import CENTRE, draw_text, pen
from ied_viewer.gui.messages import plain_tip
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.traces.layout import PageLayout
from ied_viewer.gui.traces.marks import flag_area, mark_areas
from ied_viewer.gui.traces.notes import notes_at
from ied_viewer.recording.pages import nearest_peak
from ied_viewer.review import Mark, Status


class Pointer(QObject):
    """Asks for a menu with the screen position, and the trace's name if it was on a name."""

    touched = Signal()
    menu_wanted = Signal(QPoint, str)
    page_menu_wanted = Signal(QPoint, float)  # with the time, where there is no mark or name

    def __init__(
        self, view: QAbstractScrollArea, session: Session, layout: Callable[[], PageLayout]
    ) -> None:
        super().__init__(view)
        self._area, self._session, self._layout = view.viewport(), session, layout
        self._pressed: QPointF | None = None
        self._held_mark: int | None = None
        self._drag: QLineF | None = None
        self._edits = False
        self._area.installEventFilter(self)
        self._area.setMouseTracking(True)
        session.viewport.moved.connect(self.clear)
        session.viewport.restyled.connect(self.clear)

    def clear(self) -> None:
        self._pressed = self._drag = None
        self._area.update()

    def measured_stretch(self) -> tuple[float, float] | None:
        """The times at which the caliper's drag began and ended."""
        page, drag = self._layout(), None if self._held_mark else self._drag
        return (page.time_at(drag.x1()), page.time_at(drag.x2())) if drag else None

    def measurement(self, page: PageLayout) -> str:
        """The caliper's reading, at the gain of the trace where the drag began."""
        if not self._drag or self._held_mark or not (row := page.row_at(self._drag.y1())):
            return ""
        seconds = abs(self._drag.dx()) / page.pixels_per_second
        parts = [f"{1000 * seconds:.0f} ms"]
        if seconds >= 0.01:
            parts[0] += f" ({1 / seconds:.1f} Hz)"
        gain_of = self._session.viewport.gain_of
        if gain := gain_of(row.trace):
            parts.append(f"{abs(self._drag.dy()) / page.pixels_per_mm * gain:.0f} µV")
            # A tall peak reaches into the next row, whose gain may be another.
            if any(each.trace.active.is_eeg and gain_of(each.trace) != gain for each in page.rows):
                parts[-1] += f" on {row.trace.name}"
        return "   ".join(parts)

    def draw(self, painter: QPainter, page: PageLayout) -> None:
        if not (drag := self._drag):
            return
        painter.setPen(pen(theme().accent, dashed=True))
        if self._held_mark:
            painter.drawLine(QLineF(drag.x2(), page.plot.top(), drag.x2(), page.plot.bottom()))
            return
        box, text = QRectF(drag.p1(), drag.p2()).normalized(), self.measurement(page)
        painter.drawRect(box)
        width = painter.fontMetrics().horizontalAdvance(text) + 10
        area = QRectF(
            min(box.right() + 6, page.plot.right() - width), max(box.top() - 22, 0), width, 20
        )
        painter.fillRect(area, tint(theme().accent, 0.95))
        draw_text(painter, area, text, "#ffffff", CENTRE)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            left = event.button() == Qt.MouseButton.LeftButton
            if event.type() == QEvent.Type.MouseButtonPress and left:
                self._press(
                    event.position(), event.modifiers() == Qt.KeyboardModifier.ShiftModifier
                )
            elif event.type() == QEvent.Type.MouseMove:
                self._move(event.position())
            elif event.type() == QEvent.Type.MouseButtonRelease and left:
                self._release(event.position())
        elif isinstance(event, QContextMenuEvent):
            self._ask_for_menu(QPointF(event.pos()), event.globalPos())
        elif isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self._tip(QPointF(event.pos())), self._area)
            return True
        return False

    def _press(self, point: QPointF, edits: bool) -> None:
        self.clear()
        self.touched.emit()
        key = self._mark_at(point)
        self._pressed, self._held_mark, self._edits = point, key if edits else None, edits
        if key:
            self._session.marks.select([key])

    def _move(self, point: QPointF) -> None:
        if self._session.viewport.cursor_follows_pointer:
            self._place_cursor(point)
        if self._pressed is None:
            return
        if (
            self._drag
            or (point - self._pressed).manhattanLength() >= QApplication.startDragDistance()
        ):
            self._drag = QLineF(self._pressed, point)
            self._area.update()

    def _place_cursor(self, point: QPointF) -> None:
        page = self._layout()
        if page.plot.contains(point) and (row := page.row_at(point.y())):
            self._session.viewport.set_cursor(page.time_at(point.x()), row.trace.active)

    def _release(self, point: QPointF) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is None or not self._edits:
            return
        if self._held_mark and self._drag:
            self.clear()
            if peak := self._peak_at(point):
                self._session.review.move(self._held_mark, *peak)
                self._session.said.emit(f"Moved the mark to {peak[1]}. Undo takes it back.")
        elif not (self._held_mark or self._drag) and (peak := self._peak_at(point)):
            self._add(*peak)

    def _add(self, onset: float, channel: str) -> None:
        session = self._session
        # Another trace of a discharge that is already marked selects that mark.
        if (key := session.marks.key_near(onset, Mark(onset, channel=channel))) is None:
            mark = Mark(onset, channel=channel, channels=(channel,), status=Status.ACCEPTED)
            key = session.review.add(mark)
            session.said.emit(f"Added an accepted mark on {channel}. Delete or Undo takes it back.")
        session.viewport.set_clean(False)
        session.marks.select([key])

    def _peak_at(self, point: QPointF) -> tuple[float, str] | None:
        page, recording = self._layout(), self._session.recording
        moment, row = page.time_at(point.x()), page.row_at(point.y())
        span = recording.span_at(moment)
        if not (row and page.plot.contains(point) and span.start <= moment < span.stop):
            return None
        if row.trace.active.estimated or not row.trace.active.is_eeg:
            self._session.said.emit("Marks go on recorded EEG channels only.")
            return None
        return nearest_peak(recording, row.trace, self._session.viewport.band_of(row.trace), moment)

    def _mark_at(self, point: QPointF) -> int | None:
        if self._session.viewport.is_clean:
            return None
        page, marks = self._layout(), self._session.review.marks
        hit = [
            key
            for key in self._session.marks.between(
                page.start - 0.1, page.start + page.seconds + 0.1
            )
            for area in (flag_area(page, marks[key]), *mark_areas(page, marks[key]))
            if area.contains(point)
        ]
        return min(hit, key=lambda key: abs(page.x_of(marks[key].onset) - point.x()), default=None)

    def _ask_for_menu(self, point: QPointF, on_screen: QPoint) -> None:
        page = self._layout()
        if point.x() < page.plot.left() and (row := page.row_at(point.y())):
            self.menu_wanted.emit(on_screen, row.trace.name)
        elif key := self._mark_at(point):
            self._session.marks.select([key])
            self.menu_wanted.emit(on_screen, "")
        else:
            self.page_menu_wanted.emit(on_screen, page.time_at(point.x()))

    def _tip(self, point: QPointF) -> str:
        if self._session.viewport.is_clean:
            return ""
        shown, key = self._session.disclosure, self._mark_at(point)
        own = shown.note(self._session.review.marks[key].note) if key else ""
        lines = filter(None, (notes_at(self._layout(), point.x(), point.y(), shown.notes), own))
        return plain_tip(text) if (text := "\n".join(lines)) else ""
