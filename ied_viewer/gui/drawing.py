"""Small painting helpers that the traces and the panels share."""

from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.gui.theme import theme
from ied_viewer.review import Status

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


def pen(colour: str | QColor, width: float = 0, *, dashed: bool = False) -> QPen:
    """Width 0 is a hairline, which Qt draws many times faster than any other."""
    return QPen(QColor(colour), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)


def polyline(x: Floats, y: Floats) -> QPolygonF:
    line: QPolygonF = create_qpolygonf(len(x))
    points = ndarray_from_qpolygonf(line)
    points[:, 0], points[:, 1] = x, y
    return line


def draw_text(
    painter: QPainter, area: QRectF, text: str, colour: str, align: Qt.AlignmentFlag = LEFT
) -> None:
    painter.setPen(QColor(colour))
    painter.drawText(area, int(align) | int(Qt.TextFlag.TextDontClip), text)


def draw_status(painter: QPainter, centre: QPointF, status: Status, size: float = 5) -> None:
    """A diamond, a tick or a cross, so that status never rests on colour alone."""
    shapes: dict[Status, list[list[tuple[float, float]]]] = {
        Status.CANDIDATE: [[(0, -1), (1, 0), (0, 1), (-1, 0), (0, -1)]],
        Status.ACCEPTED: [[(-1, 0), (-0.3, 0.8), (1.1, -0.9)]],
        Status.REJECTED: [[(-0.8, -0.8), (0.8, 0.8)], [(-0.8, 0.8), (0.8, -0.8)]],
    }
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(theme().of_status(status), 2))
    for stroke in shapes[status]:
        painter.drawPolyline([centre + QPointF(x, y) * size for x, y in stroke])
    painter.restore()
