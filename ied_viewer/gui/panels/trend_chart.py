"""The rates and the spectrogram on one time axis, under the page's cursor."""

from itertools import cycle

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QWidget

from ied_viewer.analysis.spectrogram.power import HIGHEST_HERTZ, Spectrogram
from ied_viewer.analysis.trend import Trend
from ied_viewer.gui.drawing import CENTRE, RIGHT, draw_text, pen, polyline
from ied_viewer.gui.panels.plot import SERIES_COLOURS
from ied_viewer.gui.panels.spectrogram_image import draw_power, draw_scale
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.viewport import Viewport
from ied_viewer.recording.clock import format_time, round_times
from ied_viewer.review.span import Stretch

_SPACING = 5
_RATES_SHARE = 0.3


class TrendChart(QWidget):
    """It is drawn once into a picture, so that a page turn repaints only the cursor."""

    def __init__(self, viewport: Viewport) -> None:
        super().__init__()
        self.trend: Trend | None = None
        self.left_out: list[Stretch] = []
        self.spectrogram: Spectrogram | None = None
        self._viewport = viewport
        self._picture: QPixmap | None = None
        self._cursor = QRect()
        self.setMinimumSize(300, 120)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        viewport.moved.connect(self._move_cursor)
        viewport.restyled.connect(self._move_cursor)

    def redraw(self) -> None:
        self._picture = None
        self.update()

    def x_of(self, time: float) -> float:
        area = self._area()
        return area.left() + time / self._viewport.recording.duration * area.width()

    def rows(self) -> list[QRectF]:
        """That of the rates, then one for each side."""
        area = self._area()
        count = len(self.spectrogram.sides.each) if self.spectrogram else 2
        each = int(area.height() * (1 - _RATES_SHARE) / count)
        tops = [area.bottom() - each * later + _SPACING for later in range(count, 0, -1)]
        sides = [QRectF(area.left(), top, area.width(), each - _SPACING) for top in tops]
        return [area.adjusted(0, 0, 0, -each * count), *sides]

    def paintEvent(self, event: QPaintEvent) -> None:
        self._picture = self._picture or self._draw()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            # Two colours, since either alone is lost on some part of the scale.
            painter.setPen(pen(theme().paper))
            painter.drawRect(self._cursor.adjusted(0, 0, -1, -1))
            painter.setPen(pen(theme().ink))
            painter.drawRect(self._cursor.adjusted(1, 1, -2, -2))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()
        self._move_cursor()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._viewport.centre_on(self._time_at(event.position().x()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:  # a drag is one jump to go back from
            self._viewport.go_to(self._time_at(event.position().x()) - self._viewport.seconds / 2)

    def _time_at(self, x: float) -> float:
        area = self._area()
        return (x - area.left()) / area.width() * self._viewport.recording.duration

    def _area(self) -> QRectF:
        metrics = self.fontMetrics()
        left, right = (metrics.horizontalAdvance(text) for text in ("a minute 0000", "00 dB"))
        return QRectF(self.rect()).adjusted(left + 8, 4, -right - 20, -metrics.height() - 4)

    def _move_cursor(self) -> None:
        area, view = self._area(), self._viewport
        left, right = round(self.x_of(view.start)), round(min(self.x_of(view.stop), area.right()))
        width = max(right - left, 2)
        cursor = QRect(left - 2, 2, width + 4, int(area.height()) + 4)
        if cursor != self._cursor:
            self.update(self._cursor)
            self.update(cursor)
            self._cursor = cursor

    def _draw(self) -> QPixmap:
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(QColor(theme().paper))
        rates, *sides = rows = self.rows()
        with QPainter(picture) as painter:
            painter.setFont(self.font())
            if self.spectrogram:
                self._draw_sides(painter, sides, self.spectrogram)
            for start, length in self._viewport.recording.gaps:
                left, right = self.x_of(start), self.x_of(start + length)
                gap = QRectF(left, rates.top(), right - left, self._area().height())
                painter.fillRect(gap, QColor(theme().paper))
                painter.fillRect(gap & rates, tint(theme().faint, 0.2))
            for start, stop in self.left_out:
                left, right = self.x_of(start), self.x_of(stop)
                shade = QRectF(left, rates.top(), max(right - left, 1), rates.height())
                painter.fillRect(shade, tint(theme().faint, 0.2))
            painter.setPen(pen(theme().grid))
            painter.drawRects(rows)
            self._draw_clock(painter)
            self._draw_rates(painter, rates)
        return picture

    def _draw_sides(self, painter: QPainter, rows: list[QRectF], shown: Spectrogram) -> None:
        colours = {"Left": theme().left, "Right": theme().right}
        # The last column may reach beyond the recording's end.
        right = self.x_of(shown.decibels.shape[1] * shown.column_seconds)
        for area, side, decibels in zip(rows, shown.sides.each, shown.decibels, strict=True):
            painter.setClipRect(area)
            whole = area.adjusted(0, 0, right - area.right(), 0)
            draw_power(painter, whole, decibels, shown.sides.kind)
            painter.setClipping(False)
            if not side.traces:
                draw_text(painter, area, "No usable pair of electrodes", theme().faint, CENTRE)
            step = 5 if area.height() > 6 * self.fontMetrics().height() else 10
            ticks = {hertz / HIGHEST_HERTZ: str(hertz) for hertz in range(0, HIGHEST_HERTZ, step)}
            ticks[1] = f"{HIGHEST_HERTZ} Hz"
            self._draw_axis(painter, area, side.title, colours.get(side.title, theme().ink), ticks)
        draw_scale(
            painter, (rows[0] | rows[-1]).translated(rows[0].width() + 6, 0), shown.sides.kind
        )

    def _draw_rates(self, painter: QPainter, area: QRectF) -> None:
        rates = self.trend.rates if self.trend else np.empty((0, 0))
        highest = float(np.ceil(np.nan_to_num(rates).max(initial=1)))
        self._draw_axis(painter, area, "Marks\na minute", theme().ink, {0: "0", 1: f"{highest:g}"})
        if not self.trend:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        x = np.repeat([self.x_of(edge) for edge in self.trend.edges], 2)[1:-1]
        for series, colour in zip(rates, cycle(SERIES_COLOURS)):
            y = np.repeat(area.bottom() - series / highest * area.height(), 2)
            painter.setPen(pen(colour, 1.6))
            edges = np.flatnonzero(np.diff(np.isfinite(y), prepend=False, append=False))
            for first, end in edges.reshape(-1, 2):
                painter.drawPolyline(polyline(x[first:end], y[first:end]))

    def _draw_axis(
        self, painter: QPainter, area: QRectF, title: str, colour: str, ticks: dict[float, str]
    ) -> None:
        """`ticks` are at shares of the row's height."""
        line = self.fontMetrics().height()
        draw_text(painter, QRectF(4, area.top(), 0, area.height()), title, colour)
        for share, text in ticks.items():
            y = area.bottom() - share * area.height()
            top = min(max(y - line / 2, area.top() - 3), area.bottom() - line + 3)
            draw_text(painter, QRectF(0, top, area.left() - 5, line), text, theme().faint, RIGHT)
            painter.drawLine(QLineF(area.left() - 3, y, area.left(), y))

    def _draw_clock(self, painter: QPainter) -> None:
        area, recording = self._area(), self._viewport.recording
        for time in round_times(recording.start, recording.duration, area.width() / 110):
            x, bottom = self.x_of(time), area.bottom()
            below = QRectF(x - 50, bottom + 3, 100, self.fontMetrics().height())
            draw_text(painter, below, format_time(recording.start, time), theme().faint, CENTRE)
            painter.drawLine(QLineF(x, bottom, x, bottom + 3))
