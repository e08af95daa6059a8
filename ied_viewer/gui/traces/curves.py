"""The traces and their names."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFont, QImage, QPainter

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.gui.drawing import RIGHT, draw_text, pen, polyline
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.traces.ink import can_ink, has_pixels, ink_curves
from ied_viewer.gui.traces.layout import PageLayout, Row
from ied_viewer.recording import ChannelType
from ied_viewer.recording.montages import Trace
from ied_viewer.recording.pages import Piece
from ied_viewer.recording.units import MICROVOLTS_PER

Gains = Callable[[Trace], float | None]
_Names = tuple[tuple[str, float, str], ...]
_Ranges = dict[int, tuple[float, float]]

# Past this many points, smoothing costs more time than it adds clarity.
_SMOOTH_POINTS = 200_000
_DENSE_SCREEN = 1.5


def colour_of(row: Row) -> str:
    colours, trace = theme(), row.trace
    if any(channel.bad for channel in trace.own_channels):
        return colours.rejected
    if trace.active.estimated:
        return colours.note
    match trace.active.type:
        case ChannelType.SCALP:
            return (colours.ink, colours.right, colours.left)[trace.side]
        case ChannelType.INTRACRANIAL:
            # Blue and red would claim a side, which a shaft's name does not reliably give.
            return (colours.ink, colours.shaft)[row.chain % 2]
        case ChannelType.ECG:
            return colours.ecg
    return colours.faint


def draw_names(painter: QPainter, page: PageLayout) -> None:
    names = tuple((row.trace.name, row.y, colour_of(row)) for row in page.rows)
    font, width = QFont(painter.font()), int(page.plot.left()) - 8
    is_crowded = page.row_height < painter.fontMetrics().height() - 2
    if is_crowded:
        font.setPixelSize(max(int(page.row_height), 6))
    if is_crowded and has_pixels(painter):
        density, height = painter.deviceTransform().m11(), int(page.plot.bottom()) + 10
        painter.drawImage(0, 0, _picture_of(names, font.toString(), width, height, density))
    else:
        _write(painter, names, font, width)


@lru_cache(maxsize=1)
def _picture_of(names: _Names, font: str, width: int, height: int, density: float) -> QImage:
    """They stay as they are while pages turn, and a hundred take long to write."""
    image = QImage(QSize(width + 4, height) * density, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(density)
    image.fill(Qt.GlobalColor.transparent)
    (described := QFont()).fromString(font)
    with QPainter(image) as painter:
        _write(painter, names, described, width)
    return image


def _write(painter: QPainter, names: _Names, font: QFont, width: int) -> None:
    painter.save()
    painter.setFont(font)
    for name, y, colour in names:
        shown = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, width)
        draw_text(painter, QRectF(2, y - 10, width, 20), shown, colour, RIGHT)
    painter.restore()


def draw_curves(painter: QPainter, page: PageLayout, pieces: list[Piece], gains: Gains) -> None:
    """A trace with a gain, in µV/mm, is negative up.

    One without fills its row, positive up, and shows its range.
    """
    painter.save()
    painter.setClipRect(page.plot)
    smooth = sum(piece.values.size for piece in pieces) < _SMOOTH_POINTS
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
    ranges = _ranges_without_gain(page, pieces, gains)
    density = painter.device().devicePixelRatioF()
    for piece in pieces:
        x = page.plot.left() + (piece.times - page.start) * page.pixels_per_second
        y = _heights(page, piece, gains, ranges)
        colours = [colour_of(page.rows[index]) for index in piece.rows]
        inked = not smooth and piece.paired and can_ink(painter, x)
        for curve in ink_curves(painter, x, y, colours) if inked else range(len(y)):
            painter.setPen(pen(colours[curve]))
            line = polyline(x, y[curve])
            painter.drawPolyline(line)
            if smooth and density >= _DENSE_SCREEN:  # two hairlines are far quicker than a wide pen
                painter.drawPolyline(line.translated(0.7 / density, 0.7 / density))
    for index, (low, high) in ranges.items():
        row = page.rows[index]
        unit = row.trace.active.unit
        text = " to ".join(dict.fromkeys((f"{low:.4g}", f"{high:.4g}")))
        text += f" {'µV' if unit in MICROVOLTS_PER else unit}"
        area = QRectF(page.plot.left() + 4, row.y - 8, 0, 16)
        area.setWidth(painter.fontMetrics().horizontalAdvance(text))
        painter.fillRect(area, tint(theme().paper, 0.85))
        draw_text(painter, area, text, theme().faint)
    painter.restore()


def _heights(page: PageLayout, piece: Piece, gains: Gains, ranges: _Ranges) -> Floats:
    """The y of each point."""
    placings = []
    for index in piece.rows:
        row = page.rows[index]
        if gain := gains(row.trace):
            middle, scale = 0.0, page.pixels_per_mm / gain
        else:
            low, high = ranges[index]
            middle, scale = (low + high) / 2, -0.8 * page.row_height / ((high - low) or 1)
        # In the middle of a pixel, a flat line stays sharp.
        placings.append((middle, scale, int(row.y) + 0.5))
    middles, scales, baselines = np.array(placings, np.float32).T[:, :, None]
    y: Floats = piece.values - middles
    y *= scales
    reach = 4 * page.plot.height()
    np.clip(y, -reach, reach, out=y)
    y += baselines
    return y


def _ranges_without_gain(page: PageLayout, pieces: list[Piece], gains: Gains) -> _Ranges:
    ranges: _Ranges = {}
    for piece in pieces:
        for index, values in zip(piece.rows, piece.values, strict=True):
            if not gains(page.rows[index].trace):
                low, high = ranges.get(index, (np.inf, -np.inf))
                ranges[index] = min(low, float(values.min())), max(high, float(values.max()))
    return ranges
