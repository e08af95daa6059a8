"""Accepted discharges a minute over the recording, one strip for each focus."""

import numpy as np

from ied_viewer.analysis.findings import Findings
from ied_viewer.analysis.findings.foci import MOST_DRAWN
from ied_viewer.analysis.trend import trend
from ied_viewer.recording.clock import format_duration, format_time, round_times
from ied_viewer.report.document import WIDTH, Document
from ied_viewer.report.sheet import ACCENT, FAINT, MARGIN, RULE, SMALL
from ied_viewer.report.wording import day_of, round_up, time_basis

_LEFT, _WIDTH = MARGIN + 9, WIDTH - 15
_TITLE, _PLOT, _AXIS = 5.5, 11.0, 7.5
_GAP = "#d9dbde"


def add_trend(document: Document, findings: Findings, *, incomplete: bool) -> None:
    recording, foci, left_out = findings.recording, findings.foci, findings.interictal.left_out
    if not foci:
        return
    strips = {focus.title: focus.marks for focus in foci[:MOST_DRAWN]}
    if others := tuple(mark for focus in foci[MOST_DRAWN:] for mark in focus.marks):
        strips["All others"] = others
    found = trend(recording, strips, interictal=findings.interictal)
    rates, unrated = np.nan_to_num(found.rates), np.flatnonzero(np.isnan(found.rates[0]))
    ceiling = round_up(float(rates.max()) or 1, (1, 1.5, 2, 3, 4, 6, 8))
    height = len(strips) * (_TITLE + _PLOT) + _AXIS
    document.heading("Trend", following=height + 9)
    base, sheet = document.reserve(height), document.sheet
    scale = _WIDTH / recording.duration
    ticks = round_times(recording.start, recording.duration, 12.5)
    edges = _LEFT + found.edges * scale
    gaps = [(_LEFT + start * scale, length * scale) for start, length in recording.gaps]
    gaps += [(_LEFT + start * scale, (stop - start) * scale) for start, stop in left_out]
    gaps += [(edges[at], edges[at + 1] - edges[at]) for at in unrated]
    for name, row in zip(found.names, rates, strict=True):
        sheet.text(_LEFT, base + _TITLE - 2.2, name, SMALL, bold=True, width=_WIDTH)
        base += _TITLE + _PLOT
        sheet.axes.fill_between(
            np.repeat(edges, 2)[1:-1], base, base - np.repeat(row, 2) / ceiling * _PLOT,
            facecolor=ACCENT, linewidth=0,
        )  # fmt: skip
        sheet.axes.broken_barh(gaps, (base - _PLOT, _PLOT), facecolor=_GAP, linewidth=0)
        for level, y, colour in ((0, base, FAINT), (ceiling, base - _PLOT, RULE)):
            sheet.line([_LEFT, _LEFT + _WIDTH], y, colour, 0.4)
            sheet.text(_LEFT - 1.5, y, f"{level:g}", SMALL, FAINT, align="right")
        for tick in ticks:
            sheet.line(_LEFT + tick * scale, [base, base + 0.9], FAINT, 0.4)
    times = [format_time(recording.start, tick) for tick in ticks]
    short = recording.start is not None and recording.duration > 3600
    for tick, time in zip(ticks, times, strict=True):
        x = _LEFT + tick * scale
        sheet.text(x, base + 3, time[:-3] if short else time, SMALL, FAINT, align="center")
        if day := day_of(recording, tick):
            sheet.text(x, base + 6, f"day {day}", SMALL, FAINT, align="center")
    document.caption(
        f"Accepted discharges a recorded minute, in bins of {format_duration(found.edges[1])}, "
        f"against {time_basis(recording)}."
        + " Gaps, seizures and artefacts are grey, as are bins nearly full of them." * bool(gaps)
        + " The review is incomplete, so a quiet stretch may only be unreviewed." * incomplete
    )
