"""The NNMF bases: where each lies, its activation on this page, and its threshold."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ied_viewer.detectors.base import Detection
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.nnmf import Bases, NnmfDetection, read_activations, revise_model
from ied_viewer.detectors.request import Request
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.electrodes import read_electrodes
from ied_viewer.gui.commands.detection import DetectionCommands
from ied_viewer.gui.dialogs.files import ask_to_read
from ied_viewer.gui.panels.field_map import FieldMap
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.panels.plot import SERIES_COLOURS, Plot
from ied_viewer.gui.panels.projections import Positions, Projections
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.widgets import button, column, fill, row, unfocused
from ied_viewer.recording.clock import format_time, seconds_of_day
from ied_viewer.recording.windows import Window
from ied_viewer.review import Status

_CHECKED = Qt.CheckState.Checked


class LocalisationPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, settle_milliseconds=80)
        self._positions: Positions = {}
        self.list = unfocused(QListWidget(), 250)
        self.plot, self.map, self.projections = Plot(), FieldMap(), Projections()
        self.projections.hide()
        self.threshold = pg.InfiniteLine(
            angle=0, movable=True, label="threshold", labelOpts={"position": 0.2}
        )
        commands = DetectionCommands(session, self)
        self.fit = button("Find", self._find, "Factorise this recording")
        self.save = button(
            "Save…", commands.ask_to_save_model, "Keep the bases for the next recording"
        )
        apply = button("Apply…", commands.ask_to_apply_model, "Use bases that were saved")
        electrodes = button("Electrodes…", self._ask_for_electrodes, "A BIDS electrodes.tsv")
        for choice in (self.fit, self.save, apply):
            choice.setMinimumWidth(50)
        left = column(self.list, row(self.fit, self.save, apply, electrodes))
        middle = column((self.plot, 1), self.hint)
        fill(self, row((left, 3), (middle, 4), (self.map, 2), (self.projections, 4)))
        self.list.itemChanged.connect(self._choose_bases)
        self.list.currentRowChanged.connect(self.refresh_soon)
        self.threshold.sigPositionChangeFinished.connect(self._move_threshold)
        session.model_changed.connect(self._list_bases)
        for signal in (session.viewport.moved, session.viewport.restyled):
            signal.connect(self.refresh_soon)
        subject = session.recording.name.split("_")[0]
        for path in sorted(session.folder.glob("*_electrodes.tsv")):
            if path.name.split("_")[0] == subject and not self._positions:
                with suppress(IedViewerError):  # choosing it by hand says what is wrong with it
                    self.load_electrodes(path)
        self._list_bases()

    def load_electrodes(self, path: Path) -> None:
        positions = read_electrodes(path)
        if not any(map(self.session.recording.find_channel, positions)):
            raise IedViewerError(f"No electrode in {path.name} is named like a channel here.")
        self._positions = positions
        self.projections.show()
        self.refresh_soon()

    def refresh(self) -> None:
        model, recording, view = self._model(), self.session.recording, self.session.viewport
        self.save.setEnabled(model is not None)
        if model is None:
            self.hint.setText("Press Find to factorise this recording, or apply saved bases.")
            self.plot.item.clear()
            self.map.clear()
            self.projections.show_weights({}, {})
            return
        weights = Bases.of(model).spatial_factors[:, self.list.currentRow()]
        self.map.show_values(recording.require_channels(model.channels), weights)
        self.projections.show_weights(
            self._positions, dict(zip(model.channels, weights.tolist(), strict=True))
        )
        start, stop = view.start, view.stop
        self.task.start(
            "Reading",
            lambda _: read_activations(recording, model, start, stop),
            lambda window: self._show_activations(Bases.of(model), window),
        )

    def _find(self) -> None:
        """Another detector's candidates stay until the user changes a basis."""
        session, request, recording = self.session, Request("nnmf"), self.session.recording

        def show(found: Detection) -> None:
            if not session.marks.with_status(Status.CANDIDATE).any():
                session.replace_candidates(found.marks, request)
            session.set_detection(found)

        session.run("Factorising", lambda progress: request.run(recording, (), progress), show)

    def _model(self) -> Model | None:
        found = self.session.detection
        return found.model if isinstance(found, NnmfDetection) else None

    def _list_bases(self) -> None:
        line, model = max(self.list.currentRow(), 0), self._model()
        self.task.cancel()
        self.list.clear()
        for index in range(len(bases := Bases.of(model))) if model else ():
            item = QListWidgetItem(
                f"{index + 1}  {', '.join(bases.main_channels(index)[:3])}: {bases.verdicts[index]}"
            )
            item.setCheckState(_CHECKED if bases.chosen[index] else Qt.CheckState.Unchecked)
            self.list.addItem(item)
        self.list.setCurrentRow(min(line, self.list.count() - 1))
        self.refresh_soon()

    def _show_activations(self, bases: Bases, window: Window) -> None:
        """The other bases are scaled so that the one line is the threshold of all."""
        current, item, start = self.list.currentRow(), self.plot.item, self.session.recording.start
        level = float(bases.thresholds[current])
        item.clear()
        for index, values in enumerate(window.data * (level / bases.thresholds[:, None])):
            line = pg.mkPen(SERIES_COLOURS[0] if index == current else tint(theme().faint, 0.35))
            item.plot(window.times, values, pen=line, connect="finite").setZValue(index == current)
        self.threshold.setPen(SERIES_COLOURS[1], width=2)
        self.threshold.label.setColor(SERIES_COLOURS[1])
        self.threshold.setBounds((float(bases.floors[current]), None))
        self.threshold.setValue(level)
        self.threshold.setZValue(2)
        item.addItem(self.threshold)
        top = max(2 * level, float(np.nan_to_num(window.data[current]).max()))
        view = self.session.viewport
        item.setRange(xRange=(view.start, view.stop), yRange=(0, top), padding=0.02)
        ticks = np.ceil(np.linspace(view.start, view.stop, 9)[1::3]) - seconds_of_day(start) % 1
        self.plot.set_ticks("bottom", {time: format_time(start, time) for time in ticks.tolist()})
        self.hint.setText(
            f"Basis {current + 1} on this page. Ticking or dragging replaces the unreviewed marks."
        )

    def _choose_bases(self) -> None:
        if model := self._model():
            ticked = [
                i for i in range(self.list.count()) if self.list.item(i).checkState() == _CHECKED
            ]
            self._follow(revise_model(model, chosen=ticked))

    def _move_threshold(self) -> None:
        if model := self._model():
            self._follow(
                revise_model(model, thresholds={self.list.currentRow(): self.threshold.value()})
            )

    def _follow(self, model: Model) -> None:
        if isinstance(found := self.session.detection, NnmfDetection):
            marks = found.peaks.marks(model)
            self.session.replace_candidates(marks, Request(model.detector, model=model))
            self.session.news_outdated.emit()
            self.session.detection = replace(found, marks=marks, model=model)
            self.session.said.emit(
                f"{int(self.session.marks.shown.sum()):,} marks. Decisions are kept."
            )
            self.refresh_soon()

    def _ask_for_electrodes(self) -> None:
        if path := ask_to_read(
            self,
            "Electrode positions",
            "BIDS electrodes (*.tsv);;All files (*)",
            self.session.folder,
        ):
            self.load_electrodes(path)
