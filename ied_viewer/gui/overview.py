"""The strip that shows the whole recording: marks by status, gaps, notes and this page."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ied_viewer.analysis.trend import trend_of_onsets
from ied_viewer.gui.drawing import RIGHT, draw_text, pen
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import theme, tint
from ied_viewer.recording.clock import format_time, round_times
from ied_viewer.review import Status

_BAR_WIDTH = 4
_BARS_HEIGHT = 28
_MARGIN = 6


class Overview(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._note_onsets = np.array([note.onset for note in session.recording.annotations])
        self.setFixedHeight(_BARS_HEIGHT + 20)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip(
            "The whole recording, with the density of marks. Click or drag to go there.\n"
            "The rate leaves out rejected marks and gaps. Its peak is over the trend's steps."
        )
        self._page_edges = (0, 0)
        session.viewport.moved.connect(self._follow_page)
        session.viewport.restyled.connect(self.update)
        session.marks.changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, recording, view = theme(), self._session.recording, self._session.viewport
        area = self._area()
        scale = area.width() / recording.duration

        def stretch(start: float, length: float) -> QRectF:
            width = max(length * scale, 3)
            return QRectF(area.left() + start * scale, area.top(), width, area.height()) & area

        with QPainter(self) as painter:
            painter.fillRect(area, QColor(colours.paper))
            for gap in recording.gaps:
                hatching = QBrush(QColor(colours.faint), Qt.BrushStyle.BDiagPattern)
                painter.fillRect(stretch(*gap), hatching)
            peak_rate = self._draw_bars(painter, area)
            painter.setPen(pen(colours.note))
            notes = np.unique((area.left() + self._note_onsets * scale).astype(int)).tolist()
            painter.drawLines([QLineF(x, area.top(), x, area.top() + 4) for x in notes])
            painter.setPen(pen(colours.grid))
            painter.drawRect(area)
            page = stretch(view.start, view.seconds)
            painter.fillRect(page, tint(colours.accent, 0.25))
            painter.setPen(pen(colours.accent))
            painter.drawRect(page)
            below = QRectF(area.left(), area.bottom() + 2, area.width(), 16)
            draw_text(painter, below, peak_rate, colours.faint, RIGHT)
            free = area.right() - painter.fontMetrics().horizontalAdvance(f"00:00:00   {peak_rate}")
            for time in round_times(recording.start, recording.duration, area.width() / 130):
                if (x := area.left() + time * scale) < free:
                    clock = format_time(recording.start, time)
                    draw_text(
                        painter, below.translated(x - below.left() + 3, 0), clock, colours.faint
                    )
                    painter.drawLine(QLineF(x, area.bottom(), x, area.bottom() + 6))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        area = self._area()
        fraction = (event.position().x() - area.left()) / area.width()
        self._session.viewport.centre_on(fraction * self._session.recording.duration)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def _follow_page(self) -> None:
        """In a long recording most page turns move nothing here."""
        view, scale = self._session.viewport, self.width() / self._session.recording.duration
        if (edges := (round(view.start * scale), round(view.stop * scale))) != self._page_edges:
            self._page_edges = edges
            self.update()

    def _area(self) -> QRectF:
        return QRectF(_MARGIN, 1, self.width() - 2 * _MARGIN, _BARS_HEIGHT)

    def _draw_bars(self, painter: QPainter, area: QRectF) -> str:
        """Stack the statuses, and give the rate as the trend does."""
        marks, duration = self._session.marks, self._session.recording.duration
        bars = max(int(area.width() / _BAR_WIDTH), 1)
        bar_of = np.clip((marks.onsets * (bars / duration)).astype(int), 0, bars - 1)
        order = (Status.ACCEPTED, Status.CANDIDATE, Status.REJECTED)
        tops = np.cumsum(
            [np.bincount(bar_of[marks.with_status(s)], minlength=bars) for s in order], 0
        )
        if not (peak := tops.max()):
            return ""
        level = np.arange(_BARS_HEIGHT)[::-1, None] * (peak / (_BARS_HEIGHT - 5))
        pixels = np.zeros((_BARS_HEIGHT, bars), np.uint32)
        for status, top in zip(order[::-1], tops[::-1], strict=True):
            pixels[level < top] = QColor(theme().of_status(status)).rgba()
        painter.drawImage(
            area, QImage(pixels.data, bars, _BARS_HEIGHT, QImage.Format.Format_ARGB32)
        )
        counted = marks.onsets[marks.shown & ~marks.with_status(Status.REJECTED)]
        found = trend_of_onsets(self._session.recording, {"": counted})
        return f"{found.overall[0]:.3g} a minute, up to {np.nan_to_num(found.rates).max():.3g}"
