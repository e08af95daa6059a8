"""Each focus's average discharge with its spread, its field over the channels, and its map."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.analysis.findings.foci import MOST_DRAWN, Average, Focus
from ied_viewer.analysis.signals import BAND, FEWEST_FOR_A_FIELD
from ied_viewer.progress import Progress
from ied_viewer.recording import ChannelType
from ied_viewer.report.document import WIDTH, Document
from ied_viewer.report.maps import draw_map
from ied_viewer.report.sheet import ACCENT, FAINT, MARGIN, SMALL, Sheet
from ied_viewer.report.wording import counted, figure, round_up

_TITLE, _STRIP, _PLOT = 7.0, 50.0, 35.0
_MOST_STACKED = 6
_SPREAD = "#cfe0ee"


def add_averages(document: Document, foci: Sequence[Focus], progress: Progress) -> None:
    averaged = [(focus, focus.average) for focus in foci if focus.average]
    for index, (focus, average) in enumerate(averaged):
        progress(index / len(averaged))
        own = average.channels[average.row].type
        kinds = list(dict.fromkeys([own, *(channel.type for channel in average.channels)]))
        height = _TITLE + _STRIP * len(kinds)
        if not index:
            document.heading("Averages and maps", following=height + 15)
            document.caption(_explanation(foci))
        y, sheet = document.reserve(height), document.sheet
        sheet.text(MARGIN, y + 4, focus.title, 9.5, bold=True, width=105)
        marks = counted(len(focus.marks), "discharge")
        part = "" if average.count == len(focus.marks) else f"{average.count:,} of "
        source = f"Average of {part}{marks}" if average.count > 1 else f"{part}{marks}, no average"
        sheet.text(MARGIN + WIDTH, y + 4, source, colour=FAINT, align="right")
        for place, kind in enumerate(kinds):
            _draw_strip(sheet, y + _TITLE + place * _STRIP, average, kind)


def _explanation(foci: Sequence[Focus]) -> str:
    numbered = sum(focus.number is not None for focus in foci)
    return (
        f"Mean ± 1 standard deviation of the discharges aligned to each other, negative up, "
        f"{BAND.low:g}–{BAND.high:g} Hz with mains notches. Maps give the average's voltage at "
        "its peak; a ring marks the largest on the head. A large focus is evenly sampled."
        + f" The largest {MOST_DRAWN} of {numbered} foci are drawn."
        * (numbered > MOST_DRAWN)
    )


def _draw_strip(sheet: Sheet, y: float, average: Average, kind: ChannelType) -> None:
    rows = [row for row, channel in enumerate(average.channels) if channel.type is kind]
    channels = [average.channels[row] for row in rows]
    strongest = sorted(rows, key=lambda row: (row != average.row, -abs(average.voltages[row])))
    referential = sum("-" not in channel.name for channel in channels)
    is_averaged = kind is ChannelType.SCALP and referential >= FEWEST_FOR_A_FIELD
    reference = "average reference" if is_averaged else "as recorded"
    name = average.channels[strongest[0]].name
    voltage = float(average.voltages[strongest[0]])
    peak = f"{'−' if voltage < 0 else '+'}{figure(abs(voltage))} µV"
    sheet.text(MARGIN, y + 1.5, f"{name}, {reference}: {peak} at the peak", SMALL, FAINT, width=59)
    _draw_waves(sheet, MARGIN, y + 4, 44, average, strongest[:1])
    if len(rows) > 1:
        sheet.text(MARGIN + 60, y + 1.5, f"Largest {kind.value} channels", SMALL, FAINT)
        _draw_waves(sheet, MARGIN + 76, y + 4, 31, average, strongest[:_MOST_STACKED])
    draw_map(sheet, MARGIN + 122, y + 2, channels, average.voltages[rows])


def _draw_waves(
    sheet: Sheet, x: float, y: float, width: float, average: Average, rows: Sequence[int]
) -> None:
    """One above the other at one gain, so that their sizes compare."""
    mean, spread = average.mean[rows], average.spread[rows]
    extent = max(float(np.ptp([mean - spread, mean + spread], axis=(0, 2)).max()), 1e-3)
    offsets = np.arange(len(rows))[:, None] * extent * 0.6
    low, high = offsets + mean - spread, offsets + mean + spread
    scale = _PLOT / max(float(high.max() - low.min()), extent)
    origin = y - float(low.min()) * scale
    per_second = width / float(np.ptp(average.times))
    across = x + (average.times - average.times[0]) * per_second
    for place, row in enumerate(rows):
        band = origin + low[place] * scale, origin + high[place] * scale
        sheet.axes.fill_between(across, *band, facecolor=_SPREAD, linewidth=0)
        level = origin + float(offsets[place, 0]) * scale
        sheet.line(across, level + mean[place] * scale, ACCENT, 0.7 if rows[1:] else 1.1)
        if rows[1:]:
            sheet.text(x - 1, level, average.channels[row].name, SMALL, align="right", width=16)
    bar = round_up(4 / scale)
    sheet.scale_bar(
        x + width + 2, y + _PLOT + 3, (0.2 * per_second, "200 ms"), (bar * scale, f"{bar:g} µV")
    )
