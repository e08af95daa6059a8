"""Everything on the page but traces and marks: grid, clock, gaps, labels and scale bars."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from ied_viewer.gui.display_choices import CHOICES, choice_in_words
from ied_viewer.gui.drawing import CENTRE, RIGHT, draw_text, pen
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.traces.layout import AXIS_HEIGHT, HEADER_HEIGHT, PageLayout
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.recording.clock import format_duration, format_time, seconds_of_day

_BAR_MICROVOLTS = (5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000)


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


def draw_cursor(painter: QPainter, page: PageLayout, time: float) -> None:
    if page.plot.left() <= (x := page.x_of(time)) <= page.plot.right():
        painter.setPen(pen(tint(theme().accent, 0.55)))
        painter.drawLine(QLineF(x, page.plot.top(), x, page.plot.bottom()))


def draw_heading(painter: QPainter, page: PageLayout, text: str) -> None:
    """Where the marks' flags would be."""
    area = QRectF(
        page.plot.left(), page.plot.top() - HEADER_HEIGHT, page.plot.width(), HEADER_HEIGHT
    )
    draw_text(painter, area, text, theme().faint, CENTRE)


def draw_own_settings(
    painter: QPainter, page: PageLayout, settings: Mapping[str, Mapping[str, float]]
) -> None:
    """Unlabelled, a trace with another gain or filter would pass for an asymmetry.

    Its name is tinted too, since large waves cover the label.
    """
    reach = min(page.row_height / 2, 15)
    for row in page.rows:
        if own := settings.get(row.trace.name):
            text = ", ".join(choice_in_words(name, own[name]) for name in CHOICES if name in own)
            width = painter.fontMetrics().horizontalAdvance(text) + 8
            area = QRectF(page.plot.left(), row.y - max(reach, 7), width, 14)
            for part in (area, QRectF(0, row.y - reach, page.plot.left(), 2 * reach)):
                painter.fillRect(part, QColor(theme().banner))
            draw_text(painter, area, text, theme().ink, CENTRE)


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
