"""How the discharges of one focus spread: a channel × lag map, their order, and a slider."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QComboBox, QListWidget

from ied_viewer.analysis.propagation import LAGS, Propagation, propagation
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.panels.cluster_model import ClusterModel
from ied_viewer.gui.panels.field_map import FieldMap, heat_colours
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.panels.plot import Plot
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import theme
from ied_viewer.gui.widgets import column, fill, row, slider, unfocused
from ied_viewer.review import Mark

_ROWS = 10


class PropagationPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, settle_milliseconds=300)
        self.shown: Propagation | None = None
        self._clusters = ClusterModel.of(session)
        self._asked: list[float] = []
        self.focus = unfocused(QComboBox(), 200)
        self.order = unfocused(QListWidget())
        self.plot, self.map, self._lag = Plot(), FieldMap(), plain_label()
        self.plot.item.invertY(True)
        self.slider = slider(LAGS - 1)
        self._cursor = pg.InfiniteLine(pen=pg.mkPen(theme().accent, width=2))
        left = column(self.focus, self.order, self.hint)
        right = column((self.map, 1), row((self.slider, 1), self._lag))
        fill(self, row((left, 2), (self.plot, 4), (right, 3)))
        self.slider.valueChanged.connect(self._show_lag)
        self.plot.recoloured.connect(lambda: self._show(self.shown))
        self.focus.activated.connect(self.refresh)
        self._clusters.progressed.connect(lambda: self.hint.setText(self._clusters.status))
        for signal in (session.marks.changed, self._clusters.regrouped):
            signal.connect(self.refresh_soon)

    def refresh(self) -> None:
        self._clusters.keep_current()
        foci, label = self._clusters.foci(), self.focus.currentText()
        self.focus.clear()
        self.focus.addItems(list(foci))
        self.focus.setCurrentText(label)
        self._compute(foci.get(self.focus.currentText(), []))

    def _compute(self, marks: list[Mark]) -> None:
        recording, onsets = self.session.recording, [mark.onset for mark in marks]
        if not marks:
            self._show(None)
        elif onsets != self._asked:
            self.hint.setText("Factorising…")
            self.task.start("Factorising", lambda p: propagation(recording, marks, p), self._show)
        self._asked = onsets

    def _show(self, found: Propagation | None) -> None:
        self.shown = found
        self.order.clear()
        self.plot.item.clear()
        self.map.clear()
        if found is None:
            self.hint.setText(self._clusters.status or "No accepted or unreviewed mark is left.")
            return
        self.hint.setText(f"Order of activation (marks used: {found.marks_used})")
        delays = dict(zip(found.order, found.delays, strict=True))
        self.order.addItems([f"{name}   +{1000 * delay:.0f} ms" for name, delay in delays.items()])
        names = [channel.name for channel in found.channels]
        strongest = np.argsort(-found.weights.max(axis=1))[:_ROWS].tolist()
        rows = sorted(strongest, key=lambda r: delays.get(names[r], np.inf))
        pixels = heat_colours(found.weights[rows]).view(np.uint8).reshape(len(rows), -1, 4)
        image = pg.ImageItem(pixels[..., 2::-1], axisOrder="row-major", levels=(0, 255))
        lags = 1000 * found.lags
        step = float(lags[1] - lags[0])
        image.setRect(QRectF(lags[0] - step / 2, -0.5, step * len(lags), len(rows)))
        self.plot.item.addItem(image)
        self.plot.item.addItem(self._cursor, ignoreBounds=True)
        self.plot.item.autoRange(padding=0)
        self.plot.set_ticks("left", {line: names[r] for line, r in enumerate(rows)})
        self.plot.set_ticks("bottom", {lag: f"{lag:+.0f} ms" for lag in lags[1::2].tolist()})
        self.slider.setValue(int(found.weights.max(axis=0).argmax()))
        self._show_lag()

    def _show_lag(self) -> None:
        if found := self.shown:
            lag = self.slider.value()
            self.map.show_values(found.channels, found.weights[:, lag], limit=1.0)
            self._cursor.setValue(1000 * found.lags[lag])
            self._lag.setText(f"{1000 * found.lags[lag]:+4.0f} ms")
