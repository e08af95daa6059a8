"""The scale of the maps that run from nothing to a largest value."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QLinearGradient, QPainter

from ied_viewer.analysis.maps import level_colours
from ied_viewer.gui.drawing import RIGHT, draw_text
from ied_viewer.gui.theme import theme

_WIDTH = 60


def level_colour(level: float) -> QColor:
    return QColor(*level_colours(np.array([level]))[0].astype(int).tolist())


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def draw_colour_bar(painter: QPainter, line: QRectF, limit: float, unit: str) -> None:
    """At the right end of a line of text."""
    text = f"{figure(limit)} {unit}".strip()
    right = line.right() - painter.fontMetrics().horizontalAdvance(text) - 4
    gradient = QLinearGradient(right - _WIDTH, 0, right, 0)
    for level in np.linspace(0, 1, 13).tolist():
        gradient.setColorAt(level, level_colour(level))
    painter.fillRect(QRectF(right - _WIDTH, line.center().y() - 4, _WIDTH, 8), gradient)
    draw_text(painter, line, text, theme().ink, RIGHT)
    before = line.adjusted(0, 0, right - _WIDTH - 4 - line.right(), 0)
    draw_text(painter, before, "0", theme().ink, RIGHT)
