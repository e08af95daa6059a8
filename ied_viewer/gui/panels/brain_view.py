"""The cortex with a value at each contact. Drag to turn it; click a contact."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from ied_viewer.analysis.brain.anatomy import LEFT as LEFT_SIDE
from ied_viewer.analysis.brain.anatomy import Anatomy
from ied_viewer.analysis.brain.picture import VIEWS, Dot, Picture, dot_radius, draw_brain
from ied_viewer.gui.drawing import CENTRE, LEFT, RIGHT, draw_text, pen
from ied_viewer.gui.messages import plain_tip
from ied_viewer.gui.panels.colour_bar import draw_colour_bar, figure, level_colour
from ied_viewer.gui.theme import theme
from ied_viewer.gui.widgets import emphasised

_DEGREES_A_PIXEL = 0.6
_CLICK_PIXELS = 4
_REACH_PIXELS = 9
_EDGE = 16
_HELP = "Drag to turn, scroll to zoom, and click a contact to go to its trace."


class BrainView(QWidget):
    """`notice` is shown while there is no `anatomy`."""

    chosen = Signal(str)
    turned = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.anatomy: Anatomy | None = None
        self.notice = ""
        self.view, self.zoom, self.see_through = VIEWS["Inferior"], 1.0, True
        self.values: Mapping[str, float] = {}
        self.picture: Picture | None = None
        self._unit, self._limit = "", 0.0
        self._pressed: QPointF | None = None
        self._dragged = False
        self.setMinimumSize(170, 110)
        self.setMouseTracking(True)
        self.setFont(emphasised(self.font(), bold=False, scale=0.9))

    def show_values(self, values: Mapping[str, float], unit: str = "", limit: float = 0.0) -> None:
        self.values, self._unit = values, unit
        self._limit = limit or max(values.values(), default=0.0)
        self.update()

    def centre_of(self, dot: Dot) -> QPointF:
        return self._area().topLeft() + QPointF(dot.x, dot.y) / self.devicePixelRatioF()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme().paper))
            self.picture = None
            if self.anatomy:
                self._draw_brain(painter, self.anatomy)
                self._draw_labels(painter, self.anatomy)
            else:
                painter.setPen(QColor(theme().faint))
                flags = int(CENTRE) | int(Qt.TextFlag.TextWordWrap)
                painter.drawText(self._area(), flags, self.notice)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._dragged = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            name = self._contact_at(event.position())
            value = f"  {figure(self.values[name])} {self._unit}" if name in self.values else ""
            self.setToolTip(plain_tip(name + value or _HELP))
            return
        moved = event.position() - self._pressed
        if self._dragged or moved.manhattanLength() > _CLICK_PIXELS:
            self._pressed, self._dragged = event.position(), True
            self.view = self.view._replace(
                azimuth=self.view.azimuth + moved.x() * _DEGREES_A_PIXEL,
                elevation=min(max(self.view.elevation + moved.y() * _DEGREES_A_PIXEL, -90), 90),
            )
            self.turned.emit()
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed = None
        if not self._dragged and (name := self._contact_at(event.position())):
            self.chosen.emit(name)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom = min(max(self.zoom * 1.001 ** event.angleDelta().y(), 1), 4)
        self.update()

    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(_EDGE, _EDGE, -_EDGE, -_EDGE)

    def _contact_at(self, point: QPointF) -> str:
        """Of contacts that overlap, the one drawn on top."""
        if not self.picture:
            return ""
        scale = self.picture.pixels_per_mm / self.devicePixelRatioF()
        apart = {
            dot: (self.centre_of(dot) - point).manhattanLength()
            for dot in reversed(self.picture.dots)
            if dot.name
        }
        under = (dot for dot in apart if apart[dot] <= dot_radius(dot.level) * scale)
        dot = next(under, None) or min(apart, key=apart.__getitem__, default=None)
        return dot.name if dot and apart[dot] <= max(_REACH_PIXELS, 3 * scale) else ""

    def _draw_brain(self, painter: QPainter, anatomy: Anatomy) -> None:
        area, ratio = self._area(), self.devicePixelRatioF()
        width, height = round(area.width() * ratio), round(area.height() * ratio)
        levels = {name: value / (self._limit or 1) for name, value in self.values.items()}
        picture = self.picture = draw_brain(
            anatomy,
            levels,
            self.view,
            (width, height),
            see_through=self.see_through,
            zoom=self.zoom,
        )
        kind = QImage.Format.Format_RGBA8888
        painter.drawImage(area, QImage(picture.pixels.data, width, height, kind))
        painter.setClipRect(area)
        painter.setPen(pen(theme().faint))
        for dot in picture.dots:
            painter.setBrush(
                Qt.BrushStyle.NoBrush if dot.level is None else level_colour(dot.level)
            )
            radius = dot_radius(dot.level) * picture.pixels_per_mm / ratio
            painter.drawEllipse(self.centre_of(dot), radius, radius)
        painter.setClipping(False)

    def _draw_labels(self, painter: QPainter, anatomy: Anatomy) -> None:
        whole, letters = QRectF(self.rect()).adjusted(3, 0, -3, 0), self.view.letters
        left, right, top = letters[0], letters[1], letters[3]
        head = QRectF(whole.left(), 0, whole.width(), _EDGE)
        foot = head.translated(0, whole.height() - _EDGE)
        for area, text, align in ((whole, left, LEFT), (whole, right, RIGHT), (head, top, CENTRE)):
            draw_text(painter, area, text, theme().ink, align)
        if side := self.view.side:
            draw_text(painter, head, "Left" if side == LEFT_SIDE else "Right", theme().ink)
        drawn = sum(bool(dot.name) for dot in self.picture.dots) if self.picture else 0
        if hidden := len(anatomy.names) - drawn:
            draw_text(painter, head, f"{hidden} not in view", theme().faint, RIGHT)
        if self._limit and self.values:
            most = max(self.values.values())
            first, *tied = (name for name, value in self.values.items() if value == most)
            caption = f"{len(tied) + 1} contacts" if tied[1:] else ", ".join([first, *tied])
            draw_text(painter, foot, f"Most: {caption}" if most else "", theme().ink)
            draw_colour_bar(painter, foot, self._limit, self._unit)
