"""Many curves at once, as pixels. Qt takes several times as long over their line segments."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage, QPaintEngine, QPainter

from ied_viewer.algorithms.arrays import Floats, Ints

# A curve costs its whole bounding box here, so Qt is quicker with one that swings further.
# Its height must also fit in a byte.
_TALLEST_PIXELS = 160
# A pixel that a stroke enters by less stays blank, or the line would be two pixels thick.
_GRAZE_PIXELS = 0.45


def has_pixels(painter: QPainter) -> bool:
    return bool(painter.paintEngine().type() == QPaintEngine.Type.Raster)


def can_ink(painter: QPainter, x: Floats) -> bool:
    """Whether the painter has pixels, and `x` has two points for each column of them."""
    across = (x[-1] - x[0]) * painter.deviceTransform().m11()
    return bool(has_pixels(painter) and abs(across - (len(x) - 1) / 2) < 1)


def ink_curves(painter: QPainter, x: Floats, y: Floats, colours: Sequence[str]) -> list[int]:
    """Draw the rows of `y` as hairlines, apart from the tall ones, whose numbers it returns."""
    to_pixels = painter.deviceTransform()
    tops, bottoms = _strokes(y * to_pixels.m22() + to_pixels.dy())
    highest, lowest = tops.min(axis=1).astype(int), bottoms.max(axis=1)
    is_tall = lowest - highest > _TALLEST_PIXELS
    if not is_tall.all():
        first, last = int(highest[~is_tall].min()), int(lowest[~is_tall].max())
        palette = {colour: np.uint8(n) for n, colour in enumerate(dict.fromkeys(colours), 1)}
        sheet = np.zeros((last - first + 1, tops.shape[1]), np.uint8)
        # Bytes are quickest. They wrap, which puts a level above a stroke beyond its length.
        levels = np.arange(first, last + 1).astype(np.uint8)[:, None]
        starts, lengths = tops.astype(np.uint8), (bottoms - tops).astype(np.uint8)
        for row in np.flatnonzero(~is_tall).tolist():
            box = slice(highest[row] - first, lowest[row] - first + 1)
            is_inked = levels[box] - starts[row] <= lengths[row]
            np.maximum(sheet[box], is_inked.view(np.uint8) * palette[colours[row]], out=sheet[box])
        height, width = sheet.shape
        image = QImage(sheet.data, width, height, width, QImage.Format.Format_Indexed8)
        image.setColorTable([0, *(QColor(colour).rgba() for colour in palette)])
        # The one format that Qt blends quickly.
        image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
        painter.save()
        painter.setWorldTransform(to_pixels.inverted()[0], combine=True)
        painter.drawImage(
            QPointF(round(x[0] * to_pixels.m11() + to_pixels.dx() - 0.25), first), image
        )
        painter.restore()
    tall: list[int] = np.flatnonzero(is_tall).tolist()
    return tall


def _strokes(y: Floats) -> tuple[Ints, Ints]:
    """The first and last pixel of each column: its two points, and halfway to its neighbours."""
    entry, leaving = np.ascontiguousarray(y[:, ::2]), np.ascontiguousarray(y[:, 1::2])
    tops, bottoms = np.minimum(entry, leaving), np.maximum(entry, leaving)
    halfway = (leaving[:, :-1] + entry[:, 1:]) / 2
    for side in (np.s_[:, :-1], np.s_[:, 1:]):
        np.minimum(tops[side], halfway, out=tops[side])
        np.maximum(bottoms[side], halfway, out=bottoms[side])
    trim = np.minimum((bottoms - tops) / 2, _GRAZE_PIXELS)
    tops += trim
    # Rounding must not turn a stroke of no length round.
    return tops.astype(np.int16), np.maximum(bottoms - trim, tops).astype(np.int16)
