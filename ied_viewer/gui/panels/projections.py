"""Electrode weights in three anatomical projections."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.gui.drawing import CENTRE, LEFT, RIGHT, draw_text, pen
from ied_viewer.gui.panels.field_map import heat_colours
from ied_viewer.gui.theme import theme
from ied_viewer.recording import channel_key

Positions = Mapping[str, tuple[float, float, float]]
# The axes across and up, and the letters at the left and right edges, for RAS coordinates.
_VIEWS = {"Axial": (0, 1, "LR"), "Coronal": (0, 2, "LR"), "Sagittal": (1, 2, "PA")}


class Projections(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.points: Floats = np.empty((0, 3))
        self._weights: Floats = np.empty(0)
        self.setMinimumSize(270, 110)
        self.setToolTip("Coordinates are read as x to the right, y to the front and z up.")

    def show_weights(self, positions: Positions, weights: Mapping[str, float]) -> None:
        places = {channel_key(name): point for name, point in positions.items()}
        known = sorted(
            (name for name in weights if channel_key(name) in places), key=weights.__getitem__
        )
        self.points = np.array([places[channel_key(name)] for name in known]).reshape(-1, 3)
        self._weights = np.array([weights[name] for name in known])
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme().paper))
            across, down = (3, 1) if self.width() / 3 > self.height() / 2 else (2, 2)
            width, height = self.width() / across, self.height() / down
            for number, title in enumerate(_VIEWS if len(self.points) else ()):
                cell = QRectF(number % across * width, number // across * height, width, height)
                self._draw_view(painter, cell.adjusted(8, 2, -8, -2), title)

    def _draw_view(self, painter: QPainter, area: QRectF, title: str) -> None:
        across, up, (left, right) = _VIEWS[title][0], _VIEWS[title][1], tuple(_VIEWS[title][2])
        heading = QRectF(area.left(), area.top(), area.width(), 16)
        for text, align in ((left, LEFT), (title, CENTRE), (right, RIGHT)):
            draw_text(painter, heading, text, theme().faint, align)
        # The origin stays in view, so a one-sided implant is seen on its side of the midline.
        extent = (
            np.vstack([self.points, self.points * (-1, 1, 1)])
            if self._spans_origin()
            else self.points
        )
        middle, size = (extent.max(0) + extent.min(0)) / 2, float(np.ptp(extent, axis=0).max()) or 1
        centre, scale = (
            area.center() + QPointF(0, 8),
            (min(area.width(), area.height() - 16) - 12) / size,
        )
        if across == 0 and self._spans_origin():
            painter.setPen(pen(theme().grid, dashed=True))
            painter.drawLine(
                QPointF(centre.x(), heading.bottom()), QPointF(centre.x(), area.bottom())
            )
        painter.setPen(pen(theme().faint))
        offsets, colours = (self.points - middle) * scale, heat_colours(self._weights).tolist()
        for offset, weight, colour in zip(
            offsets.tolist(), self._weights.tolist(), colours, strict=True
        ):
            painter.setBrush(QColor.fromRgba(colour))
            painter.drawEllipse(
                centre + QPointF(offset[across], -offset[up]), 2 + 4 * weight, 2 + 4 * weight
            )

    def _spans_origin(self) -> bool:
        """False for voxel coordinates, whose origin is a corner of the image."""
        return bool((self.points < 0).any())
