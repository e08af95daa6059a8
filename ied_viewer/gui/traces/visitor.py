"""A run's mark that is not in the review, shown for a look. It cannot be selected or decided."""

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from ied_viewer.gui.drawing import CENTRE, draw_text, pen
from ied_viewer.gui.theme import theme
from ied_viewer.gui.traces.layout import PageLayout
from ied_viewer.gui.traces.marks import flag_area, mark_areas
from ied_viewer.review import Mark


def draw_visitor(painter: QPainter, page: PageLayout, mark: Mark) -> None:
    x, colour = page.x_of(mark.onset), theme().accent
    if not page.plot.left() <= x <= page.plot.right():
        return
    areas, flag = mark_areas(page, mark), flag_area(page, mark)
    painter.save()
    painter.setClipRect(page.plot)
    painter.setPen(pen(theme().ink, 2, dashed=True))
    painter.drawRects(areas)
    painter.drawLine(QLineF(x, page.plot.top(), x, areas[0].top()))
    painter.restore()
    text = f"{mark.detector}: not in the list"
    width = painter.fontMetrics().horizontalAdvance(text) + 10
    left = max(min(x - width / 2, page.plot.right() - width), page.plot.left())
    painter.fillRect(label := QRectF(left, flag.top(), width, flag.height()), QColor(colour))
    draw_text(painter, label, text, theme().paper, CENTRE)
