"""A heat map of shafts and their contacts."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ied_viewer.analysis.contacts import Contact, contact_rows
from ied_viewer.gui.drawing import CENTRE, RIGHT, draw_text, pen
from ied_viewer.gui.messages import plain_tip
from ied_viewer.gui.panels.colour_bar import draw_colour_bar, figure, level_colour
from ied_viewer.gui.theme import theme
from ied_viewer.gui.widgets import emphasised

_LARGEST_CELL = 30


class ContactMap(QWidget):
    """Every shaft is drawn, in several columns where one would be too tall."""

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.cells: dict[str, QRectF] = {}
        self.values: Mapping[str, float] = {}
        self._rows: dict[str, dict[int, str]] = {}
        self._unit = ""
        self.setMinimumSize(150, 70)
        self.setMouseTracking(True)
        self.setFont(emphasised(self.font(), bold=False, scale=0.85))

    def show_values(
        self, contacts: Sequence[Contact], values: Mapping[str, float], unit: str
    ) -> None:
        self._rows, self.values, self._unit = contact_rows(contacts), values, unit
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().paper))
            self.cells = {}
            if not self._rows:
                return
            line, names = painter.fontMetrics().height(), list(self._rows)
            area = QRectF(self.rect()).adjusted(3, 2, -3, -line - 2)
            limit = max(self.values.values())
            columns = -(-len(names) // max(int(area.height() / (line - 3)) - 1, 1))
            lines, width = -(-len(names) // columns), area.width() / columns
            height = min(area.height() / (lines + 1), _LARGEST_CELL)
            for number in range(columns):
                head = QRectF(area.left() + number * width, area.top(), width, height)
                self._draw_column(painter, head, names[number * lines :][:lines], limit or 1)
            if limit:
                foot = QRectF(area.left(), area.bottom(), area.width(), line)
                draw_colour_bar(painter, foot, limit, self._unit)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        name = self._contact_at(event.position())
        self.setToolTip(name and plain_tip(f"{name}  {figure(self.values[name])} {self._unit}"))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if name := self._contact_at(event.position()):
            self.chosen.emit(name)

    def _contact_at(self, point: QPointF) -> str:
        under = (name for name, cell in self.cells.items() if cell.contains(point))
        return next((name for name in under if name in self.values), "")

    def _draw_column(self, painter: QPainter, head: QRectF, names: list[str], limit: float) -> None:
        margin = min(max(map(painter.fontMetrics().horizontalAdvance, self._rows)), 70) + 6
        places = max(map(max, self._rows.values())) + 1
        width, height = min((head.width() - margin) / places, _LARGEST_CELL), head.height()
        first = QRectF(head.left() + margin, head.top(), width, height)
        for place in range(0, places, 1 if width > 15 else 2 if width > 9 else 4):
            cell = first.translated(place * width, 0)
            draw_text(painter, cell, str(place + 1), theme().faint, CENTRE)
        for line, name in enumerate(names, start=1):
            label = QRectF(head.left(), head.top() + line * height, margin - 3, height)
            draw_text(painter, label, name, theme().ink, RIGHT)
            painter.setPen(pen(theme().grid))
            for place, contact in self._rows[name].items():
                cell = self.cells[contact] = first.translated(place * width, line * height)
                value = self.values[contact]
                painter.setBrush(level_colour(value / limit) if value else QColor(theme().neutral))
                painter.drawRect(cell.adjusted(0, 0, -1, -1))
