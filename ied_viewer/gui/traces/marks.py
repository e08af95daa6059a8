"""Marks on the page: a tint behind the involved traces, and a flag above them."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from ied_viewer.gui.drawing import draw_status, draw_text, pen
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.traces.layout import HEADER_HEIGHT, PageLayout, Row
from ied_viewer.review import Mark, Status


def mark_areas(page: PageLayout, mark: Mark) -> list[QRectF]:
    """One box for each run of involved traces; the page's height if the montage has none."""
    rows = page.rows_of((mark.channel, *mark.channels))
    if rows:
        return _boxes(page, mark, rows)
    left, right = page.span_of(mark)
    return [QRectF(left, page.plot.top(), right - left, page.plot.height())]


def flag_area(page: PageLayout, mark: Mark) -> QRectF:
    return QRectF(page.x_of(mark.onset) - 10, page.plot.top() - HEADER_HEIGHT + 2, 20, 20)


def draw_mark(
    painter: QPainter, page: PageLayout, mark: Mark, *, selected: bool, room: float
) -> None:
    """`room` is the pixels free to the right of the flag."""
    colours, x = theme(), page.x_of(mark.onset)
    colour = colours.of_status(mark.status)
    rejected = mark.status is Status.REJECTED
    painter.save()
    painter.setClipRect(page.plot)
    for area in _boxes(page, mark, page.rows_of((mark.channel,))):
        painter.fillRect(area, tint(colour, 0.06 if rejected else 0.16))
    for area in mark_areas(page, mark):
        painter.fillRect(area, tint(colour, 0.06 if rejected else 0.12))
        if selected or mark.status is not Status.CANDIDATE:
            outline = (
                pen(tint(colours.accent, 0.8), 1.5) if selected else pen(colour, dashed=rejected)
            )
            painter.setPen(outline)
            painter.drawRect(area)
    if selected:
        painter.setPen(pen(tint(colours.accent, 0.35)))
        painter.drawLine(QLineF(x, page.plot.top(), x, mark_areas(page, mark)[0].top()))
    painter.restore()
    if not page.plot.left() <= x <= page.plot.right():
        return
    flag = flag_area(page, mark)
    if selected:
        painter.setPen(pen(colours.accent, 2))
        painter.drawRect(flag)
    draw_status(painter, flag.center(), mark.status)
    score, noted = str(mark.score or ""), "✎" if mark.note else ""
    for words in ((score, mark.channel, noted), (score,)):
        text = " ".join(filter(None, words))
        if painter.fontMetrics().horizontalAdvance(text) + 24 < room:
            draw_text(painter, flag.translated(QPointF(23, 0)), text, colours.ink)
            break


def _boxes(page: PageLayout, mark: Mark, rows: list[Row]) -> list[QRectF]:
    left, right = page.span_of(mark)
    boxes: list[QRectF] = []
    for row in rows:
        box = QRectF(left, row.y - page.row_height / 2, right - left, page.row_height)
        if boxes and box.top() - boxes[-1].bottom() < 1:
            boxes[-1] = boxes[-1].united(box)
        else:
            boxes.append(box)
    return boxes
