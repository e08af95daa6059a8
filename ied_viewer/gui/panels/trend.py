"""Discharges a minute for each focus, above the spectrogram of each side."""

import html
from functools import cached_property
from itertools import cycle
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QLabel

from ied_viewer.analysis.trend import Trend, trend
from ied_viewer.gui.messages import plain_tip
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.panels.plot import SERIES_COLOURS
from ied_viewer.gui.panels.spectrogram_model import SpectrogramModel
from ied_viewer.gui.panels.trend_chart import TrendChart
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import column, fill, row, unfocused
from ied_viewer.recording.clock import format_duration

if TYPE_CHECKING:
    from ied_viewer.gui.panels.cluster_model import ClusterModel

_OTHERS = "Other foci"
_TRACES_NAMED = 12


class TrendPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, settle_milliseconds=300)
        self._spectrogram = SpectrogramModel(session)
        self.chart = TrendChart(session.viewport)
        self.accepted_only = unfocused(QCheckBox("Accepted only"))
        self._legend = unfocused(QLabel(), 220)
        fill(self, row((self.chart, 1), column(self.accepted_only, self._legend, None, self.hint)))
        self._spectrogram.changed.connect(self._show_spectrogram)
        for signal in (session.marks.changed, self.accepted_only.clicked):
            signal.connect(self.refresh_soon)

    @cached_property
    def _clusters(self) -> "ClusterModel":
        """Its imports wait until the first page is on screen."""
        from ied_viewer.gui.panels.cluster_model import ClusterModel

        clusters = ClusterModel.of(self.session)
        clusters.progressed.connect(self._show_hint)
        clusters.regrouped.connect(self.refresh_soon)
        return clusters

    def refresh(self) -> None:
        self._spectrogram.keep_current()
        self._clusters.keep_current()
        foci = self._clusters.foci(accepted_only=self.accepted_only.isChecked())
        labels = sorted(foci, key=lambda label: -len(foci[label]))
        shown = {label: foci[label] for label in labels[: len(SERIES_COLOURS) - 1]}
        if rest := [mark for label in labels[len(shown) :] for mark in foci[label]]:
            shown[_OTHERS] = rest
        recording = self.session.recording
        interictal = self.session.spans.interictal
        self.task.start(
            "Counting", lambda _: trend(recording, shown, interictal=interictal), self._show_trend
        )

    def _show_trend(self, found: Trend) -> None:
        self.chart.trend, self.chart.left_out = found, self.session.spans.interictal.left_out
        self.chart.redraw()
        legend = [
            f"<font color={colour}>■</font> {html.escape(name)}: {overall:.3g} a minute"
            for name, overall, colour in zip(found.names, found.overall, cycle(SERIES_COLOURS))
        ]
        self._legend.setText("<br>".join(legend))
        self._show_hint()

    def _show_spectrogram(self) -> None:
        self.chart.spectrogram = shown = self._spectrogram.shown
        self.chart.redraw()
        lines = ["Click or drag to go there. Colours are power in dB against 1 µV²/Hz."]
        for title, traces in shown.sides.each if shown else ():
            names = ", ".join(trace.name for trace in traces) or "nothing"
            lines.append(
                f"{title}: {names if len(traces) <= _TRACES_NAMED else f'{len(traces)} traces'}"
            )
        self.chart.setToolTip(plain_tip("\n".join(lines)))
        self._show_hint()
        if not (shown or self._spectrogram.status):
            self.refresh_soon()

    def _show_hint(self) -> None:
        found, spectrogram, rates = self.chart.trend, self.chart.spectrogram, ""
        if found:
            counted = "" if self.accepted_only.isChecked() else "; unreviewed marks count"
            counted += "; seizures and artefacts (grey) left out" * bool(
                self.session.spans.interictal.left_out
            )
            rates = f"Steps of {format_duration(float(found.edges[1] - found.edges[0]))}{counted}."
        caveat = spectrogram.sides.caveat if spectrogram else ""
        lines = self._clusters.status or rates, caveat, self._spectrogram.status
        self.hint.setText("\n".join(filter(None, lines)))
