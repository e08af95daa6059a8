"""How the discharges of one focus spread: a channel × lag map, their order, and a film."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QTimer
from PySide6.QtWidgets import QComboBox, QListWidget

from ied_viewer.analysis.propagation import LAGS, Propagation, propagation
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.panels.brain import Brain
from ied_viewer.gui.panels.cluster_model import ClusterModel
from ied_viewer.gui.panels.field_map import FieldMap, heat_colours
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.panels.plot import Plot
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import theme
from ied_viewer.gui.widgets import button, column, fill, row, slider, unfocused
from ied_viewer.review import Mark, Status

_ROWS = 10
_FRAME_MILLISECONDS = 300


class PropagationPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, settle_milliseconds=300)
        self.shown: Propagation | None = None
        self._clusters = ClusterModel.of(session)
        self._asked: tuple[object, ...] = ()
        self._kind = ""
        self.focus = unfocused(QComboBox(), 200)
        self.order = unfocused(QListWidget())
        self.plot, self.map, self._lag = Plot(), FieldMap(), plain_label()
        self.plot.item.invertY(True)
        self.slider = slider(LAGS - 1)
        self._cursor = pg.InfiniteLine(pen=pg.mkPen(theme().accent, width=2))
        left = column(self.focus, self.order, self.hint)
        self.brain = Brain(session, self)
        self.play = button("Play", self._play_or_pause, "Step through the lags, 15 times slower")
        self._frames = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._frames.timeout.connect(self._next_frame)
        right = column((self.map, 1), row(self.play, (self.slider, 1), self._lag))
        fill(self, row((left, 2), (self.plot, 3), (right, 3), (self.brain, 4)))
        session.closing.connect(self._frames.stop)
        self.slider.valueChanged.connect(self._show_lag)
        self.plot.recoloured.connect(lambda: self._show(self.shown))
        self.focus.activated.connect(self.refresh)
        self._clusters.progressed.connect(lambda: self.hint.setText(self._clusters.status))
        for signal in (session.marks.changed, self._clusters.regrouped):
            signal.connect(self.refresh_soon)

    def refresh(self) -> None:
        self._clusters.keep_current()
        reviewed = bool(self.session.marks.with_status(Status.ACCEPTED).any())
        foci, label = self._clusters.foci(accepted_only=reviewed), self.focus.currentText()
        self._kind = "accepted" if reviewed else "unreviewed"
        self.focus.clear()
        self.focus.addItems(list(foci))
        self.focus.setCurrentText(label)
        self._compute(foci.get(self.focus.currentText(), []))

    def _compute(self, marks: list[Mark]) -> None:
        recording = self.session.recording
        asked = (recording, self._kind, [mark.onset for mark in marks])
        if not marks:
            self.task.cancel()
            self._show(None)
        elif asked != self._asked:
            self.hint.setText("Factorising…")
            self.task.start("Factorising", lambda p: propagation(recording, marks, p), self._show)
        self._asked = asked

    def _show(self, found: Propagation | None) -> None:
        self.shown = found
        self.order.clear()
        self.plot.item.clear()
        self.map.clear()
        self.brain.view.show_values({})
        self.play.setEnabled(found is not None)
        if found is None:
            self.hint.setText(self._clusters.status or "No accepted or unreviewed mark is left.")
            return
        self.hint.setText(f"Order of activation ({self._kind} marks: {found.marks_used})")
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
        self.plot.set_ticks("bottom", {lag: f"{lag:+.0f} ms" for lag in lags[1::3].tolist()})
        self.slider.setValue(int(found.weights.max(axis=0).argmax()))
        self._show_lag()

    def _play_or_pause(self) -> None:
        if self._frames.isActive():
            self._frames.stop()
        else:
            self.slider.setValue(0)
            self._frames.start()
        self.play.setText("Pause" if self._frames.isActive() else "Play")

    def _next_frame(self) -> None:
        if self.shown and self.isVisible():
            self.slider.setValue((self.slider.value() + 1) % LAGS)
        else:
            self._play_or_pause()

    def _show_lag(self) -> None:
        if found := self.shown:
            lag = self.slider.value()
            self.map.show_values(found.channels, found.weights[:, lag], limit=1.0)
            names = [channel.name for channel in found.channels]
            weights = dict(zip(names, found.weights[:, lag].tolist(), strict=True))
            self.brain.view.show_values(weights, limit=1.0)
            self._cursor.setValue(1000 * found.lags[lag])
            self._lag.setText(f"{1000 * found.lags[lag]:+4.0f} ms")
