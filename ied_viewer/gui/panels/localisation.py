"""Where the discharges arise: each focus of the marks, and the NNMF bases that they bear out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.localisation import support_for_bases
from ied_viewer.analysis.propagation import Propagation, propagation
from ied_viewer.detectors.base import Detection
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.nnmf import Bases, NnmfDetection, read_activations, revise_model
from ied_viewer.detectors.request import Request
from ied_viewer.gui.commands.detection import DetectionCommands
from ied_viewer.gui.panels.activations import Activations
from ied_viewer.gui.panels.brain import Brain
from ied_viewer.gui.panels.cluster_model import ClusterModel
from ied_viewer.gui.panels.field_map import FieldMap
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import button, column, fill, row, unfocused
from ied_viewer.progress import Progress
from ied_viewer.recording import Channel
from ied_viewer.review import Mark, Status

_CHECKED = Qt.CheckState.Checked


class LocalisationPanel(Panel):
    """One line of `foci` or of `list`, the bases, is on the maps."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, settle_milliseconds=80)
        self._clusters = ClusterModel.of(session)
        self._foci: list[list[Mark]] = []
        self._mapped: tuple[object, ...] = ()
        self._listed = False
        # What Find gave, while its ticks follow the marks and not the other way round.
        self._advisory: NnmfDetection | None = None
        self.foci, self.list = unfocused(QListWidget(), 250), unfocused(QListWidget(), 250)
        self.plot, self.map, self.brain = Activations(), FieldMap(), Brain(session, self)
        self.threshold = self.plot.threshold
        commands = DetectionCommands(session, self)
        self.fit = button("Find bases", self._find, "Factorise this recording by NNMF")
        self.save = button(
            "Save…", commands.ask_to_save_model, "Keep the bases for the next recording"
        )
        apply = button("Apply…", commands.ask_to_apply_model, "Use bases that were saved")
        left = column((self.foci, 1), (self.list, 2), self.hint, row(self.fit, self.save, apply))
        fill(self, row((left, 4), (self.plot, 3), (self.map, 3), (self.brain, 4)))
        self.list.itemChanged.connect(self._choose_bases)
        self.list.currentRowChanged.connect(lambda line: self._pick(line, self.foci))
        self.foci.currentRowChanged.connect(lambda line: self._pick(line, self.list))
        self.threshold.sigPositionChangeFinished.connect(self._move_threshold)
        for signal in (session.model_changed, session.marks.changed, self._clusters.regrouped):
            signal.connect(self._list_soon)
        for signal in (session.viewport.moved, session.viewport.restyled):
            signal.connect(self.refresh_soon)

    def refresh(self) -> None:
        self._clusters.keep_current()
        if not self._listed:
            self._list_foci()
            self._list_bases()
            self._listed = True
        model, basis = self._model(), self.list.currentRow()
        self.save.setEnabled(model is not None)
        self.list.setVisible(model is not None)
        self.foci.setVisible(bool(self._foci) or model is None)
        self.plot.setVisible(basis >= 0)
        if model and basis >= 0:
            self._show_basis(model, basis)
        elif self._foci:
            self._show_focus(self._foci[self.foci.currentRow()])
        else:
            self.task.cancel()
            self._mapped = ()
            self._show_weights((), np.empty(0))
            reason = self._clusters.status or "No accepted or unreviewed mark is left."
            self.hint.setText(f"No basis is ticked. {reason}" if model else reason)

    def _list_soon(self) -> None:
        self._listed = False
        self.refresh_soon()

    def _pick(self, line: int, other: QListWidget) -> None:
        if line >= 0:
            other.setCurrentRow(-1)
        self.refresh_soon()

    def _list_foci(self) -> None:
        reviewed = bool(self.session.marks.with_status(Status.ACCEPTED).any())
        foci, line = self._clusters.foci(accepted_only=reviewed), self.foci.currentRow()
        self._foci = list(foci.values())
        kind = "accepted" if reviewed else "unreviewed"
        with QSignalBlocker(self.foci):
            self.foci.clear()
            self.foci.addItems([f"{name}: {len(marks):,} {kind}" for name, marks in foci.items()])
            self.foci.setCurrentRow(min(line, len(foci) - 1))

    def _list_bases(self) -> None:
        session, found, line = self.session, self.session.detection, self.list.currentRow()
        with QSignalBlocker(self.list):
            self.list.clear()
            if isinstance(found, NnmfDetection) and (model := found.model):
                shown = session.marks.keys[session.marks.shown].tolist()
                marks = [session.review.marks[key] for key in shown]
                supports = support_for_bases(session.recording, model, found.peaks, marks)
                if found is self._advisory:
                    chosen = [index for index, said in enumerate(supports) if said.borne_out]
                    model = revise_model(model, chosen=chosen)
                    session.detection = self._advisory = replace(found, model=model)
                bases = Bases.of(model)
                for index, support in enumerate(supports):
                    where = ", ".join(bases.main_channels(index)[:3])
                    item = QListWidgetItem(f"{index + 1}  {where}: {support.text}")
                    item.setCheckState(_CHECKED if bases.chosen[index] else Qt.CheckState.Unchecked)
                    self.list.addItem(item)
            self.list.setCurrentRow(min(line, self.list.count() - 1))
        if max(self.list.currentRow(), self.foci.currentRow()) < 0:
            if self._foci:
                self.foci.setCurrentRow(0)
            elif (model := self._model()) and (ticked := Bases.of(model).chosen).any():
                self.list.setCurrentRow(int(ticked.argmax()))

    def _show_focus(self, marks: list[Mark]) -> None:
        recording = self.session.recording

        def show(found: Propagation) -> None:
            self._show_weights(found.channels, found.weights.max(axis=1))
            self.hint.setText(f"NNMF weights, fitted on these marks ({found.marks_used} used).")

        if (asked := (recording, [mark.onset for mark in marks])) != self._mapped:
            self._mapped = asked
            self.hint.setText("Factorising…")
            self.task.start("Factorising", lambda p: propagation(recording, marks, p), show)

    def _show_basis(self, model: Model, basis: int) -> None:
        recording, view, bases = self.session.recording, self.session.viewport, Bases.of(model)
        start, stop, self._mapped = view.start, view.stop, ()
        channels = recording.require_channels(model.channels)
        self._show_weights(channels, bases.spatial_factors[:, basis])
        self.hint.setText("Ticking a basis or dragging its threshold replaces unreviewed marks.")
        self.task.start(
            "Reading",
            lambda _: read_activations(recording, model, start, stop),
            lambda window: self.plot.show_basis(bases, basis, window, view),
        )

    def _show_weights(self, channels: Sequence[Channel], weights: Floats) -> None:
        self.map.show_values(channels, weights)
        named = zip((channel.name for channel in channels), weights.tolist(), strict=True)
        self.brain.view.show_values(dict(named))

    def _find(self) -> None:
        """It changes no marks. Where there are none to judge the bases by, `auto` runs first."""
        session, recording, auto = self.session, self.session.recording, Request("auto")
        share = 0.0 if session.review.marks else 0.5

        def work(progress: Progress) -> tuple[Detection | None, Detection]:
            detected = auto.run(recording, (), progress.part(0, share)) if share else None
            return detected, Request("nnmf").run(recording, (), progress.part(share, 1))

        def show(results: tuple[Detection | None, Detection]) -> None:
            detected, found = results
            if detected and not session.review.marks:
                session.replace_candidates(detected.marks, auto)
            self._advisory = found if isinstance(found, NnmfDetection) else None
            session.set_detection(found)

        session.run("Factorising", work, show)

    def _model(self) -> Model | None:
        found = self.session.detection
        return found.model if isinstance(found, NnmfDetection) else None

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
