"""The recording's notes, in a lane of their own above the traces."""

from bisect import bisect_left
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from ied_viewer.gui.drawing import draw_text, pen
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.traces.layout import PageLayout
from ied_viewer.recording.recording import Note

LANE_HEIGHT = 16
_TOGETHER_PIXELS = 6
_MOST_WITH_LINES = 8
_MOST_JOINED = 5


def draw_notes(painter: QPainter, page: PageLayout, shown: Sequence[Note]) -> None:
    """Each is cut short at the next. Where they crowd, no lines run down through the EEG."""
    colour, metrics = theme().note, painter.fontMetrics()
    places: dict[float, list[Note]] = {}
    x = -float("inf")
    for note in _between(shown, page.start - 1e-6, page.start + page.seconds):
        if page.x_of(note.onset) - x >= _TOGETHER_PIXELS:
            x = page.x_of(note.onset)
        places.setdefault(x, []).append(note)
    free_from = 0.0
    for (x, notes), edge in zip(places.items(), [*list(places)[1:], None], strict=False):
        if len(places) <= _MOST_WITH_LINES:
            painter.setPen(pen(tint(colour, 0.4), dashed=True))
            painter.drawLine(QLineF(x, LANE_HEIGHT, x, page.plot.bottom()))
        painter.setPen(pen(colour))
        painter.drawLine(QLineF(x, 1, x, LANE_HEIGHT))
        text = " ".join(_in_words(notes, "; ").split())
        left, right = x + 3, edge or page.plot.right()
        if edge is None and metrics.horizontalAdvance(text) > right - left < x - free_from:
            left, right = max(x - 4 - metrics.horizontalAdvance(text), free_from), x
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(right - left - 1))
        draw_text(painter, QRectF(left, 1, right - left, LANE_HEIGHT - 1), text, colour)
        free_from = left + metrics.horizontalAdvance(text) + 6


def notes_at(page: PageLayout, x: float, y: float, shown: Sequence[Note]) -> str:
    """In full, for a tooltip. In the lane, the text that is pointed at belongs to the last note."""
    notes = _between(shown, page.start - 1e-6, page.time_at(x + _TOGETHER_PIXELS))
    if notes and y <= LANE_HEIGHT:
        x = page.x_of(notes[-1].onset)
    near = [note for note in notes if page.x_of(note.onset) > x - _TOGETHER_PIXELS]
    return _in_words(near, "\n")


def _between(notes: Sequence[Note], start: float, stop: float) -> Sequence[Note]:
    first, last = (bisect_left(notes, time, key=lambda note: note.onset) for time in (start, stop))
    return notes[first:last]


def _in_words(notes: Sequence[Note], separator: str) -> str:
    texts = [note.text for note in notes[:_MOST_JOINED]]
    return separator.join(texts + ["…"] * (len(notes) > _MOST_JOINED))
