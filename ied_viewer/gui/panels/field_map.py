"""A value for each channel: on the head for scalp EEG, by shaft and contact for the rest."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QWidget

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.maps import (
    ScalpMap,
    Shaft,
    is_against_an_ear,
    scalp_map,
    shaft_map,
    shaft_rows,
    strongest_rows,
)
from ied_viewer.gui.drawing import CENTRE, RIGHT, draw_text, pen
from ied_viewer.gui.theme import theme
from ied_viewer.gui.widgets import emphasised
from ied_viewer.recording import Channel

_NEGATIVE, _POSITIVE = (33, 112, 220), (220, 50, 45)
_LEVELS = 8
_CORNER = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom


def heat_colours(levels: Floats) -> Ints:
    """ARGB from blue at −1 to red at +1."""
    red, green, blue = (
        np.interp(levels, (-1, 0, 1), part).astype(np.uint32)
        for part in zip(_NEGATIVE, bytes.fromhex(theme().neutral[1:]), _POSITIVE, strict=True)
    )
    colours: Ints = np.uint32(0xFF000000) | red << 16 | green << 8 | blue
    return colours


class FieldMap(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.head: ScalpMap | None = None
        self.shafts: tuple[Shaft, ...] = ()
        self.caption = ""
        self._limit = 1.0
        self.is_bipolar = False
        self.setMinimumSize(120, 70)
        self.setFont(emphasised(self.font(), bold=False, scale=0.9))
        self.setToolTip("Blue is negative and red positive. The nose is up, and left is left.")

    def show_values(
        self, channels: Sequence[Channel], values: Floats, unit: str = "", limit: float = 0.0
    ) -> None:
        """Shows the channels of the same type as the largest one."""
        self.head, self.shafts, self.caption = None, (), ""
        if len(values):
            top = int(np.argmax(np.abs(values)))
            rows = [row for row, c in enumerate(channels) if c.type is channels[top].type]
            alike = [channels[row] for row in rows]
            self.head = scalp_map(alike, values[rows])
            self.is_bipolar = any(len(c.electrodes) > 1 and not is_against_an_ear(c) for c in alike)
            self.shafts = () if self.head else shaft_map(alike, values[rows])
            self._limit = limit or float(abs(values[top])) or 1.0
            size = f"{values[top]:+.0f} {unit}" if unit else f"{values[top]:.2f}"
            self.caption = f"{channels[top].name}  {size}"
        self.update()

    def clear(self) -> None:
        self.show_values((), np.empty(0))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme().paper))
            line = painter.fontMetrics().height()
            area = QRectF(self.rect()).adjusted(3, 3, -3, -line - 1)
            if self.head:
                self._draw_head(painter, area, self.head)
                if self.is_bipolar:  # its blue is no negative pole
                    draw_text(painter, area, "bipolar", theme().ink, _CORNER)
            elif self.shafts:
                self._draw_shafts(painter, area)
            below = QRectF(0, area.bottom(), self.width(), line)
            draw_text(painter, below, self.caption, theme().ink, CENTRE)

    def _draw_head(self, painter: QPainter, area: QRectF, head: ScalpMap) -> None:
        radius, centre = min(area.width(), area.height()) / 2.25, area.center() + QPointF(0, 2)
        # Steps of colour read as contour lines.
        levels = np.round(np.nan_to_num(head.grid) / self._limit * _LEVELS) / _LEVELS
        pixels, size = heat_colours(levels), len(head.grid)
        brush = QBrush(QImage(pixels.data, size, size, QImage.Format.Format_ARGB32).copy())
        corner, scale = centre - QPointF(radius, radius), 2 * radius / size
        brush.setTransform(QTransform(scale, 0, 0, scale, corner.x(), corner.y()))
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.setPen(pen(theme().faint, 1.5))
        nose = ((-0.12, -0.99), (0, -1.13), (0.12, -0.99))
        painter.drawPolyline([centre + QPointF(x, y) * radius for x, y in nose])
        for side in (-1, 1):
            painter.drawEllipse(centre + QPointF(side * radius, 0), 0.09 * radius, 0.2 * radius)
        painter.setBrush(brush)
        painter.drawEllipse(centre, radius, radius)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme().ink))
        for x, y in head.positions.tolist():
            painter.drawEllipse(centre + QPointF(x, -y) * radius, 1.3, 1.3)
        for letter, x in (("L", -0.95), ("R", 0.95)):
            place = QRectF(
                centre + QPointF(x, -0.9) * radius - QPointF(8, 8), QRectF(0, 0, 16, 16).size()
            )
            draw_text(painter, place, letter, theme().faint, CENTRE)

    def _draw_shafts(self, painter: QPainter, area: QRectF) -> None:
        rows, metrics = shaft_rows(self.shafts), painter.fontMetrics()
        names = strongest_rows(rows, max(int(area.height() / (metrics.height() - 2)) - 1, 1))
        left = area.left() + min(max(map(metrics.horizontalAdvance, names)), 70) + 4
        places = max(max(rows[name]) for name in names) + 1
        width = min((area.right() - left) / places, 26)
        left += (area.right() - left - places * width) / 2
        height = min(area.height() / (len(names) + 1), 22)
        top = area.center().y() - height * (len(names) + 1) / 2
        for place in range(0, places, 1 if width > 16 else 4):
            cell = QRectF(left + place * width, top, width, height)
            draw_text(painter, cell, str(place + 1), theme().faint, CENTRE)
        for line, name in enumerate(names, start=1):
            y = top + line * height
            draw_text(painter, QRectF(0, y, left - 3, height), name, theme().ink, RIGHT)
            colours = heat_colours(np.array(list(rows[name].values())) / self._limit).tolist()
            for place, colour in zip(rows[name], colours, strict=True):
                painter.setPen(pen(theme().grid))
                painter.setBrush(QColor.fromRgba(colour))
                painter.drawRect(QRectF(left + place * width, y + 1, width - 1, height - 2))
