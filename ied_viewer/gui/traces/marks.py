"""Marks on the page: a tint behind the involved traces, and a flag above them."""

import math
from collections.abc import Collection, Mapping

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from ied_viewer.gui.drawing import draw_status, draw_text, pen
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.traces.layout import HEADER_HEIGHT, PageLayout, Row
from ied_viewer.review import Mark, Status

CROWDED_SECONDS = 1.2
_CROWDED_PIXELS = 30


def mark_areas(page: PageLayout, mark: Mark) -> list[QRectF]:
    """One box for each run of involved traces; the page's height if the montage has none."""
    rows = page.rows_of((mark.channel, *mark.channels))
    if rows:
        return _boxes(page, mark, rows)
    left, right = page.span_of(mark)
    return [QRectF(left, page.plot.top(), right - left, page.plot.height())]


def flag_area(page: PageLayout, mark: Mark) -> QRectF:
    return QRectF(page.x_of(mark.onset) - 10, page.plot.top() - HEADER_HEIGHT + 2, 20, 20)


def draw_marks(
    painter: QPainter, page: PageLayout, marks: Mapping[int, Mark], selection: Collection[int]
) -> None:
    """`marks` are in time order. In a dense run only the selected one has its whole box."""
    times = [-math.inf, *(mark.onset for mark in marks.values()), math.inf]
    reach = max(CROWDED_SECONDS * page.pixels_per_second, _CROWDED_PIXELS)
    for (key, mark), before, after in zip(marks.items(), times, times[2:], strict=False):
        x, selected = page.x_of(mark.onset), key in selection
        painter.save()
        painter.setClipRect(page.plot)
        is_crowded = min(x - page.x_of(before), page.x_of(after) - x) < reach
        if is_crowded and not (selected and len(selection) == 1):
            _draw_stripe(painter, page, mark)
        else:
            _draw_boxes(painter, page, mark, selected=selected)
        painter.restore()
        room = min(page.x_of(after), page.plot.right()) - x
        _draw_flag(painter, page, mark, selected=selected, room=room)


def _draw_stripe(painter: QPainter, page: PageLayout, mark: Mark) -> None:
    colour = tint(theme().of_status(mark.status), 0.08 if mark.status is Status.REJECTED else 0.15)
    for area in _boxes(page, mark, page.rows_of((mark.channel,))):
        inset = (page.x_of(mark.onset) - area.left()) / 2
        painter.fillRect(area.adjusted(inset, 0, -inset, 0), colour)


def _draw_boxes(painter: QPainter, page: PageLayout, mark: Mark, *, selected: bool) -> None:
    colours, x = theme(), page.x_of(mark.onset)
    colour, rejected = colours.of_status(mark.status), mark.status is Status.REJECTED
    for area in _boxes(page, mark, page.rows_of((mark.channel,))):
        painter.fillRect(area, tint(colour, 0.06 if rejected else 0.14))
    for area in (areas := mark_areas(page, mark)):
        painter.fillRect(area, tint(colour, 0.06 if rejected else 0.1))
        if selected:
            painter.setPen(pen(tint(colours.accent, 0.8), 1.5))
            painter.drawRect(area)
        elif mark.status is not Status.CANDIDATE:
            painter.setPen(pen(tint(colour, 0.6), dashed=rejected))
            painter.drawRect(area)
    if selected:
        painter.setPen(pen(tint(colours.accent, 0.35)))
        painter.drawLine(QLineF(x, page.plot.top(), x, areas[0].top()))


def _draw_flag(
    painter: QPainter, page: PageLayout, mark: Mark, *, selected: bool, room: float
) -> None:
    """`room` is the pixels free to the right of the flag."""
    colours, x = theme(), page.x_of(mark.onset)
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
