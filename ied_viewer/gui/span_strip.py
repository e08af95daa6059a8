"""Spans on the strip: bars for seizures and the like, over the hypnogram."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.gui.drawing import draw_text, pen
from ied_viewer.gui.span_index import SpanIndex
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.widgets import emphasised
from ied_viewer.review.span import Kind, Span

_BARS_HEIGHT = 7
_LEVEL_HEIGHT = 5
_NAME_WIDTH = 24
# From the top, as sleep laboratories draw them.
_LEVELS = {state: level for level, state in enumerate(("W", "REM", "N1", "N2", "N3"))}
# A seizure is drawn last, so that nothing hides it.
_ORDER = (Kind.ACTIVATION, Kind.ARTEFACT, Kind.COMMENT, Kind.SEIZURE)


def colour_of(kind: Kind) -> str:
    colours = theme()
    return {
        Kind.SEIZURE: colours.seizure,
        Kind.ARTEFACT: colours.faint,
        Kind.STAGE: colours.accent,
        Kind.ACTIVATION: colours.shaft,
        Kind.COMMENT: colours.note,
    }[kind]


def strip_height(spans: SpanIndex) -> int:
    """No room is taken for what the review does not have."""
    stages = _LEVEL_HEIGHT * len(_LEVELS) + 1
    return _BARS_HEIGHT * bool(spans.events.spans) + stages * bool(spans.stages.spans)


def draw_strip_spans(
    painter: QPainter, area: QRectF, spans: SpanIndex, start: float, stop: float
) -> None:
    """`area` is `strip_height` high, and shows the seconds from `start` to `stop`."""

    def pixels(times: Floats) -> Ints:
        return np.interp(times, (start, stop), (area.left(), area.right())).round().astype(int)

    events, stages = spans.events, spans.stages
    in_view = events.reaching(start, stop)
    for kind in _ORDER:
        lefts, rights = pixels(events.edges[in_view & (events.kinds == kind.value)]).T
        rights = np.maximum(rights, lefts + (4 if kind is Kind.SEIZURE else 2))
        for left, right in _joined(lefts, rights):
            bar = QRectF(left, area.top() + 1, right - left, _BARS_HEIGHT - 2)
            painter.fillRect(bar, QColor(colour_of(kind)))
    top = area.top() + _BARS_HEIGHT * bool(events.spans) + _LEVEL_HEIGHT // 2
    places = pixels(stages.edges[stages.reaching(start, stop)]).tolist()
    _draw_hypnogram(painter, top, zip(stages.between(start, stop), places, strict=True))


def _joined(lefts: Ints, rights: Ints) -> Iterable[tuple[int, int]]:
    """Of bars in order. Thousands of artefacts become a few, as each decision redraws them."""
    reach = np.maximum.accumulate(rights)
    firsts = np.flatnonzero(lefts > np.append(-1, reach[:-1])[: len(lefts)])
    ends = np.append(reach[firsts[1:] - 1], reach[-1:])
    return zip(lefts[firsts].tolist(), ends.tolist(), strict=True)


def _draw_hypnogram(
    painter: QPainter, top: float, stages: Iterable[tuple[Span, list[int]]]
) -> None:
    """A stage is named where it has room. Unscored time breaks the line."""
    colours, last = theme(), (-1.0, 0.0)
    painter.save()
    painter.setFont(emphasised(painter.font(), bold=False, scale=0.8))
    for stage, (left, right) in stages:
        level = _LEVELS[stage.text]
        y = top + _LEVEL_HEIGHT * level
        if last[0] == left:
            painter.setPen(pen(tint(colours.faint, 0.5)))
            painter.drawLine(QLineF(left, last[1], left, y))
        colour = {"W": colours.faint, "REM": colours.ink}.get(stage.text, colours.accent)
        weight = 4 if stage.text == "REM" else 2
        painter.fillRect(QRectF(left, y - weight / 2, max(right - left, 1), weight), QColor(colour))
        if right - left > _NAME_WIDTH:
            name = QRectF(left + 3, y + 2 if level < 3 else y - 12, _NAME_WIDTH, 11)
            draw_text(painter, name, stage.text, colour)
        last = right, y
    painter.restore()


def titles_at(spans: SpanIndex, time: float, reach: float) -> list[str]:
    """For a tooltip. `reach` is the seconds within which an instant counts."""
    near = [
        *spans.stages.between(time, time)[-1:],
        *spans.events.between(time - reach, time + reach),
    ]
    return [span.title for span in near[:8]]
