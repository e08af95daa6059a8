"""Discharges a minute for each focus, over clock time."""

import html
from itertools import cycle

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel

from ied_viewer.analysis.trend import Trend, trend
from ied_viewer.gui.panels.cluster_model import ClusterModel
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.panels.plot import SERIES_COLOURS, Plot
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.widgets import column, fill, row, unfocused
from ied_viewer.recording.clock import format_duration, format_time, round_times

_OTHERS = "Other foci"


class TrendPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, settle_milliseconds=300)
        self.shown: Trend | None = None
        self._clusters = ClusterModel.of(session)
        self.plot = Plot(left="Marks a minute")
        self.plot.setCursor(Qt.CursorShape.PointingHandCursor)
        self.accepted_only = unfocused(QCheckBox("Accepted only"))
        self._legend = unfocused(QLabel(), 220)
        self._cursor = pg.InfiniteLine()
        fill(self, row((self.plot, 1), column(self.accepted_only, self._legend, None, self.hint)))
        self.plot.clicked.connect(session.viewport.centre_on)
        session.viewport.moved.connect(self._move_cursor)
        self._clusters.progressed.connect(lambda: self.hint.setText(self._clusters.status))
        changes = session.marks.changed, self._clusters.regrouped, self.plot.recoloured
        for signal in (*changes, self.accepted_only.clicked):
            signal.connect(self.refresh_soon)

    def refresh(self) -> None:
        self._clusters.keep_current()
        foci = self._clusters.foci(accepted_only=self.accepted_only.isChecked())
        labels = sorted(foci, key=lambda label: -len(foci[label]))
        shown = {label: foci[label] for label in labels[: len(SERIES_COLOURS) - 1]}
        if rest := [mark for label in labels[len(shown) :] for mark in foci[label]]:
            shown[_OTHERS] = rest
        recording = self.session.recording
        self.task.start("Counting", lambda _: trend(recording, shown), self._show)

    def _show(self, found: Trend) -> None:
        self.shown, recording, item = found, self.session.recording, self.plot.item
        item.clear()
        legend = []
        for name, rates, overall, colour in zip(
            found.names, found.rates, found.overall, cycle(SERIES_COLOURS)
        ):
            steps = np.repeat(found.edges, 2)[1:-1], np.repeat(rates, 2)
            item.plot(*steps, pen=pg.mkPen(colour, width=1.6), connect="finite")
            legend.append(
                f"<font color={colour}>■</font> {html.escape(name)}: {overall:.3g} a minute"
            )
        shade = tint(theme().faint, 0.2)
        for start, length in recording.gaps[:200]:
            item.addItem(
                pg.LinearRegionItem((start, start + length), brush=shade, pen=shade, movable=False)
            )
        self._cursor.setPen(theme().ink, style=Qt.PenStyle.DashLine)
        item.addItem(self._cursor, ignoreBounds=True)
        highest = float(np.nan_to_num(found.rates).max(initial=1))
        item.setRange(xRange=(0, recording.duration), yRange=(0, highest), padding=0.03)
        times = round_times(recording.start, recording.duration, self.plot.width() / 110)
        self.plot.set_ticks("bottom", {time: format_time(recording.start, time) for time in times})
        self._legend.setText("<br>".join(legend))
        counted = "" if self.accepted_only.isChecked() else "Unreviewed candidates are counted. "
        step = format_duration(float(found.edges[1] - found.edges[0]))
        self.hint.setText(self._clusters.status or f"{counted}Steps of {step}; click to go there.")
        self._move_cursor()

    def _move_cursor(self) -> None:
        self._cursor.setValue(self.session.viewport.start + self.session.viewport.seconds / 2)
