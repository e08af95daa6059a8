"""Everything on the page but traces and marks: grid, clock, gaps, notes and scale bars."""

import math
from bisect import bisect_left
from collections.abc import Mapping

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from ied_viewer.gui.drawing import CENTRE, RIGHT, draw_text, pen
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.traces.layout import AXIS_HEIGHT, PageLayout
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.recording.clock import format_duration, format_time, seconds_of_day

_BAR_MICROVOLTS = (5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000)
_NOTE_LINES = 2
_NOTE_WIDTH = 260


def draw_grid(painter: QPainter, page: PageLayout, recording: Recording) -> None:
    colours, plot = theme(), page.plot
    offset = seconds_of_day(recording.start)
    label_width = painter.fontMetrics().horizontalAdvance("00:00:00") + 24
    every = next((n for n in (1, 2, 5, 10) if n * page.pixels_per_second >= label_width), 30)
    for second in range(
        math.floor(page.start + offset), int(page.start + offset + page.seconds) + 1
    ):
        for fifth in range(5 if page.pixels_per_second > 60 else 1):
            x = round(page.x_of(second + fifth / 5 - offset))
            if not plot.left() <= x <= plot.right():
                continue
            painter.setPen(pen(colours.fine_grid if fifth else colours.grid))
            painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))
            if not fifth and second % every == 0 and x < plot.right() - label_width / 2 + 12:
                area = QRectF(x - 50, plot.bottom(), 100, AXIS_HEIGHT)
                clock = format_time(recording.start, second - offset)
                draw_text(painter, area, clock, colours.faint, CENTRE)
    painter.setPen(pen(colours.grid))
    painter.drawRect(plot)


def draw_notice(painter: QPainter, page: PageLayout, text: str) -> None:
    painter.setPen(QColor(theme().ink))
    painter.drawText(page.plot, int(CENTRE) | int(Qt.TextFlag.TextWordWrap), text)


def draw_gaps(painter: QPainter, page: PageLayout, recording: Recording) -> None:
    stretches = [(*gap, f"Gap of {format_duration(gap[1])}") for gap in recording.gaps]
    for start, length, text in (*stretches, (recording.duration, page.seconds, "End")):
        if start < page.start + page.seconds and start + length > page.start:
            left = max(page.x_of(start), page.plot.left())
            right = min(page.x_of(start + length), page.plot.right())
            area = QRectF(left, page.plot.top(), max(right - left, 2), page.plot.height())
            painter.fillRect(area, QColor(theme().window))
            painter.fillRect(area, QBrush(QColor(theme().grid), Qt.BrushStyle.BDiagPattern))
            if area.width() > painter.fontMetrics().horizontalAdvance(text):
                draw_text(painter, area, text, theme().ink, CENTRE)


def draw_notes(painter: QPainter, page: PageLayout, recording: Recording) -> None:
    colours, metrics, notes = theme(), painter.fontMetrics(), recording.annotations
    first, last = (
        bisect_left(notes, time, key=lambda note: note.onset)
        for time in (page.start - 1e-6, page.start + page.seconds)
    )
    free_from = [0.0] * _NOTE_LINES
    for note in notes[first:last]:
        x = page.x_of(note.onset)
        line = next((n for n, edge in enumerate(free_from) if edge <= x + 1), None)
        painter.setPen(pen(tint(colours.note, 0.6), dashed=True))
        # Where notes crowd, a tick stands for each, so they do not bury the EEG.
        bottom = page.plot.top() + 8 if line is None else page.plot.bottom()
        painter.drawLine(QLineF(x, page.plot.top(), x, bottom))
        if line is None:
            continue
        text = " ".join(note.text.split())
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, _NOTE_WIDTH)
        width, height = metrics.horizontalAdvance(text) + 8, metrics.height()
        area = QRectF(min(x + 1, page.plot.right() - width), 0, width, height)
        area.moveTop(page.plot.top() + 1 + line * height)
        painter.fillRect(area, tint(colours.paper, 0.6))
        draw_text(painter, area, text, colours.note, CENTRE)
        free_from[line] = area.right()


def draw_scale_bars(
    painter: QPainter, page: PageLayout, gains: Mapping[ChannelType, float]
) -> None:
    """One bar for each type of EEG on screen, and the length of a second under the first."""
    colours = theme()
    kinds = dict.fromkeys(row.trace.active.type for row in page.rows if row.trace.active.is_eeg)
    seconds = 1.0 if page.seconds > 2 else 0.2
    for kind in kinds:
        lowest = max(row.y for row in page.rows if row.trace.active.type is kind)
        last = kind is list(kinds)[-1]
        y = page.plot.bottom() - 8 if last else lowest
        microvolts = min(_BAR_MICROVOLTS, key=lambda size: abs(math.log(size / gains[kind] / 11)))
        height = microvolts / gains[kind] * page.pixels_per_mm
        x = page.plot.right() - 10
        painter.setPen(pen(colours.ink, 1.5))
        painter.drawLine(QLineF(x, y, x, y - height))
        text = f"{microvolts:,} µV"
        if last:
            painter.drawLine(QLineF(x, y, x - seconds * page.pixels_per_second, y))
            text = f"{seconds:g} s   {text}"
        width = painter.fontMetrics().horizontalAdvance(text) + 6
        area = QRectF(x - width - 3, y - 18, width, 16)
        painter.fillRect(area, tint(colours.paper, 0.85))
        draw_text(painter, area, text, colours.ink, RIGHT)
