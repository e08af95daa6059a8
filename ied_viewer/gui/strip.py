"""The strip that shows the recording: marks by status, gaps, notes and this page."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QImage,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QWidget

from ied_viewer.analysis.trend import trend_of_onsets
from ied_viewer.gui.drawing import RIGHT, draw_text, pen
from ied_viewer.gui.session import Session
from ied_viewer.gui.span_strip import draw_strip_spans, strip_height
from ied_viewer.gui.strip_range import StripRange
from ied_viewer.gui.theme import theme, tint
from ied_viewer.recording.clock import format_duration, format_time, round_times
from ied_viewer.review import Status

_BAR_WIDTH = 4
_BARS_HEIGHT = 28
_MARGIN = 6


class Strip(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.range = StripRange(session.recording.duration)
        session.viewport.restyled.connect(self.update)
        session.marks.changed.connect(self.update)
        session.disclosure.changed.connect(self._take_notes)
        session.spans.changed.connect(self._make_room)
        self._take_notes()
        self._make_room()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, view, area = theme(), self._session.viewport, self._area()
        with QPainter(self) as painter:
            painter.fillRect(area, QColor(colours.paper))
            hatching = QBrush(QColor(colours.faint), Qt.BrushStyle.BDiagPattern)
            for gap in self._session.recording.gaps:
                painter.fillRect(self._stretch(*gap), hatching)
            if not view.is_clean:
                self._draw_bars(painter, area)
                self._draw_notes(painter, area)
                lane = QRectF(area.left(), 0, area.width(), area.top() - 1)
                draw_strip_spans(
                    painter, lane, self._session.spans, self.range.start, self.range.stop
                )
            painter.setPen(pen(colours.grid))
            painter.drawRect(area)
            if page := self._stretch(view.start, view.seconds):
                painter.fillRect(page, tint(colours.accent, 0.25))
                painter.setPen(pen(colours.accent))
                painter.drawRect(page)
            self._draw_axis(painter, area)

    def _make_room(self) -> None:
        self.setFixedHeight(strip_height(self._session.spans) + _BARS_HEIGHT + 20)
        self.update()

    def _take_notes(self) -> None:
        self._note_onsets = np.array([note.onset for note in self._session.disclosure.notes])
        self.update()

    def _area(self) -> QRectF:
        return QRectF(
            _MARGIN, 1 + strip_height(self._session.spans), self.width() - 2 * _MARGIN, _BARS_HEIGHT
        )

    def _x_of(self, time: float) -> float:
        return _MARGIN + (time - self.range.start) * self._area().width() / self.range.seconds

    def _time_at(self, x: float) -> float:
        fraction = min(max((x - _MARGIN) / self._area().width(), 0), 1)
        return self.range.start + fraction * self.range.seconds

    def _stretch(self, start: float, length: float) -> QRectF:
        left = min(self._x_of(start), self._x_of(self._session.recording.duration) - 3)
        width = max(self._x_of(start + length) - left, 3)
        return QRectF(left, 0, width, self.height()) & self._area()

    def _draw_bars(self, painter: QPainter, area: QRectF) -> None:
        """The statuses, stacked."""
        marks, bars = self._session.marks, max(int(area.width() / _BAR_WIDTH), 1)
        order = (Status.ACCEPTED, Status.CANDIDATE, Status.REJECTED)
        edges = np.linspace(self.range.start, np.nextafter(self.range.stop, np.inf), bars + 1)
        counts = [np.diff(marks.onsets[marks.with_status(s)].searchsorted(edges)) for s in order]
        tops = np.cumsum(counts, 0)
        if not (peak := tops.max()):
            return
        level = np.arange(_BARS_HEIGHT)[::-1, None] * (peak / (_BARS_HEIGHT - 5))
        pixels = np.zeros((_BARS_HEIGHT, bars), np.uint32)
        for status, top in zip(order[::-1], tops[::-1], strict=True):
            pixels[level < top] = QColor(theme().of_status(status)).rgba()
        painter.drawImage(
            area, QImage(pixels.data, bars, _BARS_HEIGHT, QImage.Format.Format_ARGB32)
        )

    def _draw_notes(self, painter: QPainter, area: QRectF) -> None:
        shares = (self._note_onsets - self.range.start) / self.range.seconds
        places = area.left() + shares[(shares >= 0) & (shares <= 1)] * area.width()
        painter.setPen(pen(theme().note))
        top = area.top()
        painter.drawLines([QLineF(x, top, x, top + 4) for x in np.unique(places.round()).tolist()])

    def _draw_axis(self, painter: QPainter, area: QRectF) -> None:
        colours, recording, shown = theme(), self._session.recording, self.range
        words = [self._rate()]
        if shown.is_zoomed:
            scale = area.width() / recording.duration
            part = QRectF(area.left() + shown.start * scale, area.bottom(), 0, 3)
            part.setWidth(max(shown.seconds * scale, 6))
            painter.fillRect(part, QColor(colours.accent))
            words.insert(
                0, f"{format_duration(shown.seconds)} of {format_duration(recording.duration)}"
            )
        caption = "; ".join(filter(None, words))
        below = QRectF(area.left(), area.bottom() + 2, area.width(), 16)
        draw_text(painter, below, caption, colours.faint, RIGHT)
        free = area.right() - painter.fontMetrics().horizontalAdvance(f"00:00:00   {caption}")
        for time in round_times(recording.start, shown.seconds, area.width() / 130, shown.start):
            if (x := self._x_of(time)) < free:
                clock = format_time(recording.start, time)
                draw_text(painter, below.translated(x - below.left() + 3, 0), clock, colours.faint)
                painter.drawLine(QLineF(x, area.bottom(), x, area.bottom() + 6))

    def _rate(self) -> str:
        """As the trend gives it."""
        marks = self._session.marks
        if self._session.viewport.is_clean or not marks.shown.any():
            return ""
        if self._session.review.has_unfinished_detection:  # it would count unsearched hours
            return ""
        counted = marks.onsets[marks.shown & ~marks.with_status(Status.REJECTED)]
        interictal = self._session.spans.interictal
        found = trend_of_onsets(self._session.recording, {"": counted}, None, interictal)
        rate = f"{found.overall[0]:.3g} a minute, up to {np.nan_to_num(found.rates).max():.3g}"
        return rate + ", outside seizures and artefacts" * bool(interictal.left_out)
