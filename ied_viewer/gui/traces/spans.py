"""Spans on the page: labelled bands in a lane of their own under the traces."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from ied_viewer.gui.drawing import RIGHT, draw_text, pen
from ied_viewer.gui.session import Session
from ied_viewer.gui.span_index import SpanIndex
from ied_viewer.gui.span_strip import colour_of
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.traces.layout import AXIS_HEIGHT, PageLayout
from ied_viewer.review.span import NOT_INTERICTAL, Kind, Span

_LANE_HEIGHT = 18
_MOST_WITH_LINES = 8
_WASH = 0.04


def lane_height(spans: SpanIndex) -> int:
    return 0 if spans.is_empty else _LANE_HEIGHT


def lane_of(page: PageLayout) -> QRectF:
    plot = page.plot
    return QRectF(plot.left(), plot.bottom() + AXIS_HEIGHT, plot.width(), _LANE_HEIGHT - 2)


def draw_spans(painter: QPainter, page: PageLayout, session: Session) -> None:
    """Before the traces, which then lie over the lines and the wash of what rates leave out."""
    spans, stop = session.spans, page.start + page.seconds
    if spans.is_empty:
        return
    events = spans.events.between(page.start, stop)
    labels = _draw_stages(painter, page, spans.stages.between(page.start + 1e-6, stop))
    for span in sorted(events, key=lambda span: -span.duration):
        band, colour = _band(page, span), colour_of(span.kind)
        painter.fillRect(band, tint(colour, 0.25 if span.duration else 1))
        if len(events) <= _MOST_WITH_LINES:
            _draw_over_page(painter, page, span)
    labels += [(_band(page, s).left(), session.disclosure.note(s.title)) for s in events]
    if (begun := spans.begun) is not None and begun <= stop:
        band = _band(page, Span(begun, stop - begun, Kind.COMMENT))
        painter.setPen(pen(theme().accent, dashed=True))
        painter.drawRect(band)
        _draw_line(painter, page, begun)
        labels.append((band.left(), "Shift+S ends the span at the pointer"))
    painter.setPen(pen(theme().accent, 2))
    for span in (spans.by_key[key] for key in spans.selection):
        if span.onset <= stop and span.stop >= page.start:
            painter.drawRect(_band(page, span))
    _draw_labels(painter, lane_of(page), sorted(labels))


def _band(page: PageLayout, span: Span) -> QRectF:
    lane = lane_of(page)
    left, right = max(page.x_of(span.onset), lane.left()), min(page.x_of(span.stop), lane.right())
    return QRectF(left, lane.top(), max(right - left, 3), lane.height())


def _draw_stages(
    painter: QPainter, page: PageLayout, stages: list[Span]
) -> list[tuple[float, str]]:
    """The stage in which the page begins stands under the names. Gives the others' labels."""
    labels, colour = [], colour_of(Kind.STAGE)
    for stage in stages:
        band = _band(page, stage)
        painter.fillRect(QRectF(band.left(), band.bottom(), band.width(), 2), tint(colour, 0.6))
        if stage.onset <= page.start:
            margin = QRectF(0, band.top(), band.left() - 8, band.height())
            draw_text(painter, margin, stage.text, colour, RIGHT)
        else:
            painter.fillRect(QRectF(band.left(), band.top(), 2, band.height()), tint(colour, 0.6))
            labels.append((band.left(), stage.text))
    return labels


def _draw_over_page(painter: QPainter, page: PageLayout, span: Span) -> None:
    colour, band = colour_of(span.kind), _band(page, span)
    if span.duration and span.kind in NOT_INTERICTAL:
        wash = QRectF(band.left(), page.plot.top(), band.width(), page.plot.height())
        painter.fillRect(wash, tint(colour, _WASH))
    painter.setPen(pen(tint(colour, 0.5), dashed=True))
    for time in {span.onset, span.stop}:
        _draw_line(painter, page, time)


def _draw_line(painter: QPainter, page: PageLayout, time: float) -> None:
    if page.plot.left() <= (x := page.x_of(time)) <= page.plot.right():
        painter.drawLine(QLineF(x, page.plot.top(), x, page.plot.bottom()))


def _draw_labels(painter: QPainter, lane: QRectF, labels: list[tuple[float, str]]) -> None:
    """Those that start together are joined, and each is cut short at the next."""
    places: dict[float, list[str]] = {}
    x = -float("inf")
    for left, text in labels:
        x = left if left - x > 40 else x
        places.setdefault(x, []).append(text)
    for (x, texts), edge in zip(places.items(), [*list(places)[1:], lane.right()], strict=False):
        room = QRectF(x + 6, lane.top(), edge - x - 8, lane.height())
        text = painter.fontMetrics().elidedText(
            "; ".join(texts), Qt.TextElideMode.ElideRight, int(room.width())
        )
        draw_text(painter, room, text, theme().ink)
