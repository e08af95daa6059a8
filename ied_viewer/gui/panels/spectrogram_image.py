"""A spectrogram's colours, its images and its scale."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from pyqtgraph import colormap
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.gui.drawing import draw_text
from ied_viewer.gui.theme import theme
from ied_viewer.recording import ChannelType

# Fixed, so that a colour means the same on both sides, at any hour and in every patient.
_DECIBELS = {ChannelType.SCALP: (-10, 25), ChannelType.INTRACRANIAL: (-10, 40)}
_BAR_WIDTH = 8


def draw_power(painter: QPainter, area: QRectF, decibels: Floats, kind: ChannelType) -> None:
    """Columns × frequencies, with NaN left blank."""
    if len(decibels) > (pixels := max(int(area.width()), 1)):
        # The strongest of a pixel's columns, or a short seizure could fall between two.
        decibels = np.fmax.reduceat(decibels, np.arange(pixels) * len(decibels) // pixels)
    low, high = _DECIBELS[kind]
    _draw_levels(painter, area, (decibels - low) / (high - low))


def draw_scale(painter: QPainter, area: QRectF, kind: ChannelType) -> None:
    bar = QRectF(area.left(), area.top(), _BAR_WIDTH, area.height())
    _draw_levels(painter, bar, np.linspace(0, 1, 256)[None])
    low, high = _DECIBELS[kind]
    line = painter.fontMetrics().height()
    for value in sorted({low, high, *range(low, high, 10 if area.height() > 6 * line else 100)}):
        y = area.bottom() - (value - low) / (high - low) * area.height()
        top = min(max(y - line / 2, area.top()), area.bottom() - line)
        if value == high or top > area.top() + line:
            text = f"{value} dB" if value == high else str(value).replace("-", "−")
            draw_text(painter, QRectF(bar.right() + 3, top, 0, line), text, theme().faint)


def _draw_levels(painter: QPainter, area: QRectF, levels: Floats) -> None:
    upright = levels.T[::-1]
    steps = (np.nan_to_num(upright).clip(0, 1) * 255).astype(np.uint8)
    pixels = np.ascontiguousarray(np.where(np.isnan(upright), np.uint32(0), _colours()[steps]))
    image = QImage(pixels.data, pixels.shape[1], len(pixels), QImage.Format.Format_ARGB32)
    # Smoothly in frequency alone: every row counts, and a gap keeps its edges.
    height = round(area.height() * painter.device().devicePixelRatioF())
    smooth = Qt.TransformationMode.SmoothTransformation
    painter.drawImage(area, image.scaled(image.width(), height, mode=smooth))


@cache
def _colours() -> NDArray[np.uint32]:
    """Blue through red, as on intensive-care trends. No colour is as dark as a gap."""
    red, green, blue = colormap.get("turbo").getLookupTable(0.03, 1, 256).T.astype(np.uint32)[:3]
    return np.array(0xFF000000 | red << 16 | green << 8 | blue, np.uint32)
