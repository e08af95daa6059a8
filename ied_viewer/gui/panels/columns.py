"""Short stretches of all traces, side by side at one gain."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.gui.drawing import CENTRE, RIGHT, draw_text, pen, polyline
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.traces.curves import colour_of
from ied_viewer.gui.traces.layout import Row
from ied_viewer.gui.widgets import emphasised

_NAMES, _WIDTH, _HEAD = 84, 150, 32
_LEAST_ROW, _TALLEST_ROW = 10.0, 40.0
_ROWS_SPANNED = 1.4
_BARS = (5, 10, 20, 50, 100, 200, 500, 1000, 2000)


class Column(NamedTuple):
    """`values` are rows × samples, in microvolts."""

    title: str
    subtitle: str
    values: Floats
    is_selected: bool = False


class Columns(QAbstractScrollArea):
    """A column is asked for only when it is painted. Each row's `y` counts in rows."""

    clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFont(emphasised(self.font(), bold=False, scale=0.85))
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.verticalScrollBar().setSingleStep(20)
        self.clear()

    def clear(self) -> None:
        self.show_columns([], 0, lambda _: Column("", "", np.empty(0)), 0, np.empty(0))

    def show_columns(
        self,
        rows: Sequence[Row],
        count: int,
        column: Callable[[int], Column],
        microvolts: float,
        times: Floats,
    ) -> None:
        """The gain suits a peak of `microvolts`."""
        self.rows, self.count, self.column = rows, count if rows else 0, column
        self._microvolts, self._times = microvolts or 1.0, times
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        x = event.position().x() - _NAMES
        position = self.horizontalScrollBar().value() + int(x // _WIDTH)
        if x >= 0 and position < self.count:
            self.clicked.emit(position)

    def paintEvent(self, event: QPaintEvent) -> None:
        view, first = self.viewport(), self.horizontalScrollBar().value()
        with QPainter(view) as painter:
            painter.fillRect(view.rect(), QColor(theme().paper))
            if not self.count:
                return
            top = _HEAD - self.verticalScrollBar().value()
            levels = top + (np.array([row.y for row in self.rows]) + 1.5) * self._row_height
            scale = _ROWS_SPANNED * self._row_height / self._microvolts
            for row, level in zip(self.rows, levels.tolist(), strict=True):
                area = QRectF(0, level - 8, _NAMES - 6, 16)
                draw_text(painter, area, row.trace.name, colour_of(row), RIGHT)
            for place in range(min(self.count - first, view.width() // _WIDTH + 1)):
                area = QRectF(_NAMES + place * _WIDTH, 0, _WIDTH, view.height())
                self._draw_column(painter, area, self.column(first + place), levels, scale)
            self._draw_calibration(painter, scale)

    def _draw_column(
        self, painter: QPainter, area: QRectF, column: Column, levels: Floats, scale: float
    ) -> None:
        x = np.linspace(area.left() + 5, area.right() - 5, len(self._times))
        if column.is_selected:
            painter.fillRect(area, tint(theme().accent, 0.12))
        painter.setPen(pen(theme().grid))
        painter.drawLine(QLineF(area.topLeft(), area.bottomLeft()))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for row, level, values in zip(self.rows, levels, column.values, strict=True):
            if -_TALLEST_ROW < level < area.height() + _TALLEST_ROW:
                painter.setPen(pen(colour_of(row)))
                painter.drawPolyline(polyline(x, level + values * scale))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.fillRect(QRectF(area.left(), 0, _WIDTH, _HEAD), QColor(theme().window))
        for line, (text, colour) in enumerate(
            ((column.title, theme().ink), (column.subtitle, theme().faint))
        ):
            fitted = painter.fontMetrics().elidedText(
                text, Qt.TextElideMode.ElideMiddle, _WIDTH - 6
            )
            draw_text(
                painter, QRectF(area.left(), 1 + 15 * line, _WIDTH, 15), fitted, colour, CENTRE
            )

    def _draw_calibration(self, painter: QPainter, scale: float) -> None:
        bar = max((bar for bar in _BARS if bar * scale <= _HEAD - 6), default=_BARS[0])
        across = 0.1 * (_WIDTH - 10) / float(np.ptp(self._times))
        painter.fillRect(QRectF(0, 0, _NAMES, _HEAD), QColor(theme().window))
        painter.setPen(pen(theme().ink))
        painter.drawLine(QLineF(4, _HEAD - 3, 4, _HEAD - 3 - bar * scale))
        painter.drawLine(QLineF(4, _HEAD - 3, 4 + across, _HEAD - 3))
        for line, text in enumerate((f"{bar} µV", "100 ms")):
            draw_text(painter, QRectF(0, 1 + 15 * line, _NAMES - 6, 15), text, theme().ink, RIGHT)

    def _fit(self) -> None:
        view, rows = self.viewport(), (self.rows[-1].y if self.rows else 0) + 3
        self._row_height = min(max((view.height() - _HEAD) / rows, _LEAST_ROW), _TALLEST_ROW)
        whole = max((view.width() - _NAMES) // _WIDTH, 1)
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        across.setPageStep(whole)
        across.setMaximum(max(self.count - whole, 0))
        down.setPageStep(view.height())
        down.setMaximum(max(round(_HEAD + rows * self._row_height - view.height()), 0))
        view.update()
