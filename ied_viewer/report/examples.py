"""Pages of EEG around accepted discharges, true to scale when printed at full size."""

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.filters import Band
from ied_viewer.analysis.findings.foci import Focus
from ied_viewer.progress import Progress
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.recording.clock import format_time, seconds_of_day
from ied_viewer.recording.montages import Trace
from ied_viewer.recording.pages import read_page
from ied_viewer.report.contents import examples_of
from ied_viewer.report.document import Document
from ied_viewer.report.page_montage import gains_for, montage_for
from ied_viewer.report.sheet import (
    ACCENT,
    FAINT,
    HIGHLIGHT,
    INK,
    MARGIN,
    RULE,
    SHADE,
    SMALL,
    Sheet,
)
from ied_viewer.report.wording import moment, round_up, time_basis
from ied_viewer.review import Mark

_BAND = Band(1.0, 70.0)
_SECONDS, _MM_PER_SECOND = 10, 25.0
_LEFT, _TOP, _BOTTOM = 31.0, 33.0, 175.0
_RIGHT = _LEFT + _SECONDS * _MM_PER_SECOND
_COLUMNS = 1500
_TALLEST_ROW = 24.0
_SIDE_COLOURS = (INK, "#9c2420", "#16418f")


def add_examples(
    document: Document,
    recording: Recording,
    foci: Sequence[Focus],
    progress: Progress,
    chosen: Sequence[float] | None = None,
) -> None:
    pages = examples_of(foci, chosen)
    onsets = sorted(mark.onset for focus in foci for mark in focus.marks)
    for index, (focus, reason, mark) in enumerate(pages):
        progress(index / len(pages))
        sheet = document.new_sheet(landscape=True)
        title = f"Example of focus {focus.number}" if focus.number else "Example"
        sheet.text(MARGIN, 19.5, f"{title}: {focus.label}", 11, ACCENT, bold=True)
        which = f"{reason} of {len(focus.marks):,}" if focus.marks[1:] else "the only one"
        place = f" on {mark.channel}" if mark.channel else ""
        score = f", score {mark.score}" if mark.score else ""
        when = moment(recording, mark.onset, 2)
        sheet.text(MARGIN, 25, f"{when}{place}, {which}. Accepted by {mark.reviewer}{score}.")
        _draw_page(sheet, recording, mark, onsets)


def _draw_page(sheet: Sheet, recording: Recording, mark: Mark, onsets: Sequence[float]) -> None:
    start = max(min(mark.onset - _SECONDS / 2, recording.duration - _SECONDS), 0)
    montage = montage_for(recording, mark)
    traces = [trace for chain in montage.chains for trace in chain]
    chain_of = [at for at, chain in enumerate(montage.chains) for _ in chain]
    slots = np.arange(len(traces)) + 0.5 * np.array(chain_of)
    row_height = min((_BOTTOM - _TOP) / (slots[-1] + 3), _TALLEST_ROW)
    levels = (_TOP + _BOTTOM) / 2 + (slots - slots[-1] / 2) * row_height
    pieces = read_page(recording, traces, _BAND, start, start + _SECONDS, _COLUMNS)
    gains = gains_for(traces, pieces, mark.onset, row_height)

    _draw_paper(sheet, recording, start, mark, onsets)
    colours = [_colour(trace, chain) for trace, chain in zip(traces, chain_of, strict=True)]
    for trace, level, colour in zip(traces, levels, colours, strict=True):
        name = trace.name + " (bad)" * any(channel.bad for channel in trace.own_channels)
        sheet.text(_LEFT - 1.5, level, name, SMALL, colour, align="right", width=22)
    for piece in pieces:
        x = np.clip(_LEFT + (piece.times - start) * _MM_PER_SECOND, _LEFT, _RIGHT)
        for row, values in zip(piece.rows, piece.values, strict=True):
            if gain := gains.get(traces[row].active.type):
                y = levels[row] + values / gain
            else:
                middle = (values.max() + values.min()) / 2
                y = levels[row] - (values - middle) * 0.8 * row_height / (np.ptp(values) or 1)
            sheet.line(x, np.clip(y, _TOP, _BOTTOM), colours[row], 0.45)

    for place, (kind, gain) in enumerate(reversed(gains.items())):
        bar = round_up(4 * gain)
        label = f"{bar:g} µV {'ECG' if kind is ChannelType.ECG else kind.value}"
        corner = _RIGHT - 30 - place * 56
        sheet.scale_bar(corner, 190, (_MM_PER_SECOND, "1 s"), (bar / gain, label))
    part = f", {len(traces)} of {len(traces) + montage.left_out} traces" * bool(montage.left_out)
    is_fitted = any(trace.active.type not in gains for trace in traces)
    scales = ", ".join(f"{g:g} µV/mm {k.value.replace('ecg', 'ECG')}" for k, g in gains.items())
    lines = (
        f"Montage: {montage.name}{part}. {_BAND.low:g}–{_BAND.high:g} Hz, no notch, negative up.",
        ", ".join(filter(None, (f"{_MM_PER_SECOND:g} mm/s", scales))) + " at full size.",
        f"▼ Accepted discharge. The axis gives {time_basis(recording)}.",
        "Other channels are fitted to their row, positive up." * is_fitted,
    )
    for index, line in enumerate(lines):
        sheet.text(MARGIN, 183 + 3.3 * index, line, SMALL, FAINT)


def _draw_paper(
    sheet: Sheet, recording: Recording, start: float, mark: Mark, onsets: Sequence[float]
) -> None:
    def x_of(time: float) -> float:
        return min(max(_LEFT + (time - start) * _MM_PER_SECOND, _LEFT), _RIGHT)

    for at, length in (*recording.gaps, (recording.duration, _SECONDS)):
        if (width := x_of(at + length) - x_of(at)) > 0:
            sheet.box(x_of(at), _TOP, width, _BOTTOM - _TOP, SHADE)
            if width > 20:
                sheet.text(x_of(at) + 2, _TOP + 3, "Not recorded", SMALL, FAINT)
    left, right = x_of(mark.onset - 0.1), x_of(mark.onset + max(mark.duration, 0.15))
    sheet.box(left, _TOP, right - left, _BOTTOM - _TOP, HIGHLIGHT)
    offset = seconds_of_day(recording.start)
    for second in range(math.ceil(start + offset), math.floor(start + offset) + _SECONDS + 1):
        x, time = x_of(second - offset), format_time(recording.start, second - offset)
        sheet.line(x, [_TOP, _BOTTOM], RULE, 0.4)
        sheet.text(x, _BOTTOM + 2.3, time, SMALL, FAINT, align="center")
    sheet.box(_LEFT, _TOP, _RIGHT - _LEFT, _BOTTOM - _TOP, "none", RULE)
    here = onsets[bisect_left(onsets, start) : bisect_left(onsets, start + _SECONDS)]
    sheet.axes.plot([x_of(t) for t in here], [_TOP - 1.5] * len(here), "v", color=INK, markersize=4)


def _colour(trace: Trace, chain: int) -> str:
    """As on the screen: left blue and right red, but only where the side is known."""
    if any(channel.bad for channel in trace.own_channels):
        return "#9a9fa5"
    return {
        ChannelType.SCALP: _SIDE_COLOURS[trace.side],
        ChannelType.INTRACRANIAL: (INK, "#0d6470")[chain % 2],
        ChannelType.ECG: "#1d6b45",
    }.get(trace.active.type, FAINT)
