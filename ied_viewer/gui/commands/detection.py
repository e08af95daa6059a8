"""Running detectors in the worker, and keeping their models."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from ied_viewer.default_model import default_model, set_default_model
from ied_viewer.detectors.base import Detection
from ied_viewer.detectors.model import MODEL_SUFFIX, Model, load_model, save_model
from ied_viewer.detectors.parameters import Value
from ied_viewer.detectors.registry import DETECTORS
from ied_viewer.detectors.request import Request
from ied_viewer.detectors.run import DEFAULT_DETECTOR
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination
from ied_viewer.gui.dialogs.detectors import DetectorDialog
from ied_viewer.gui.dialogs.files import ask_to_read, ask_to_write
from ied_viewer.gui.early_marks import NOTHING_CHANGED, EarlyMarks
from ied_viewer.gui.session import Session
from ied_viewer.recording import Recording
from ied_viewer.recording.joining import with_estimates
from ied_viewer.review import Mark, Status

_MODELS = f"IED Viewer models (*{MODEL_SUFFIX});;All files (*)"


class DetectionCommands:
    def __init__(self, session: Session, window: QWidget) -> None:
        self._session, self._window = session, window
        self._choices: dict[str, tuple[str, dict[str, Value]]] = {}
        self.detector = DEFAULT_DETECTOR
        self._early: EarlyMarks | None = None
        session.task.changed.connect(self._show_early_marks)
        session.task.failed.connect(self._explain_failure)

    def select(self, name: str) -> None:
        """For this recording alone: a research detector must not reach the next patient."""
        self.detector = name
        self._session.viewport.adjust(detector=name)

    def tell_of_reset(self) -> None:
        if (last := self._session.settings.detector) != self.detector and last in DETECTORS:
            self.select(self.detector)
            self._session.said.emit(
                f"The detector is {self.detector} again; {last} was chosen for the last recording."
            )

    def detect(self) -> None:
        self.run(self.detector)

    def learn(self) -> None:
        self._session.learn()

    def cancel(self) -> None:
        if self._session.task.running:
            self._session.task.cancel()
            self._session.said.emit(f"Cancelled. {self._withdraw_early_marks()}")

    def choose(self) -> None:
        dialog = DetectorDialog(self.detector, self._choices, self._window)

        def use() -> None:
            name, preset, settings = dialog.choice()
            self._choices[name] = preset, settings
            self.select(name)
            self.detect()

        dialog.accepted.connect(use)
        dialog.open()

    def ask_to_apply_model(self) -> None:
        if path := ask_to_read(self._window, "Apply a saved model", _MODELS, self._session.folder):
            self.apply_model(path)

    def apply_model(self, path: Path) -> None:
        model = load_model(path)
        self.run(model.detector, model=model)

    def ask_for_default_model(self) -> None:
        title = f"Choose the default model of {DEFAULT_DETECTOR}"
        if path := ask_to_read(self._window, title, _MODELS, self._session.folder):
            self.use_as_default(path)

    def use_as_default(self, path: Path | None) -> None:
        self._session.announced.emit(set_default_model(self._session.settings, path))

    def ask_to_save_model(self) -> None:
        model = self._model()
        suggested = self._session.suggest(f"-{model.detector}{MODEL_SUFFIX}")
        if path := ask_to_write(self._window, "Save the model", _MODELS, suggested):
            check_destination(path, self._session.recording.files)
            save_model(model, path)
            self._session.said.emit(f"Saved {path}")

    def show_factors(self) -> None:
        from ied_viewer.gui.dialogs.factors import FactorsDialog

        FactorsDialog(self._model(), self._session.recording, self._window).show()

    def toggle_estimates(self) -> None:
        from ied_viewer.detectors.mapping.estimates import estimate_intracranial

        session, recording = self._session, self._session.recording
        if session.viewport.recording is not recording:
            session.viewport.set_recording(recording)
            return
        model = self._model()

        def show(estimates: Recording) -> None:
            session.viewport.set_recording(with_estimates(recording, estimates))
            session.announced.emit(
                f"The purple traces are estimated from the scalp by {model.detector}. "
                "They were not recorded."
            )

        session.run("Loading the model", lambda _: estimate_intracranial(recording, model), show)

    def _model(self) -> Model:
        if self._session.model is None:
            raise IedViewerError("There is no model yet. Run nnmf or a detector that learns.")
        return self._session.model

    def run(self, name: str, *, model: Model | None = None) -> None:
        session = self._session
        recording, marks = session.recording, list(session.review.marks.values())
        preset, settings = self._choices.get(name, ("default", {}))
        model, said = (model, []) if model else default_model(name)
        request = Request(name, preset, settings, model)
        early = EarlyMarks(session)
        work = partial(
            request.run, recording, marks, offer=early.offer, seizures=session.review.seizures
        )
        session.run(f"Detecting with {name}", work, partial(self._finish, request, marks, said))
        self._early = early

    def _show_early_marks(self) -> None:
        if self._early and self._session.task.running:
            self._early.show()

    def _withdraw_early_marks(self) -> str:
        early, self._early = self._early, None
        return early.withdraw() if early else NOTHING_CHANGED

    def _explain_failure(self) -> None:
        if self._early:
            self._session.said.emit(f"The detection failed. {self._withdraw_early_marks()}")

    def _finish(
        self, request: Request, given: list[Mark], said: list[str], found: Detection
    ) -> None:
        session, marks = self._session, self._session.marks
        if found.replaces_candidates:
            session.replace_candidates(found.marks, request, given)
        else:
            session.review.add_empty_run(request.describe())
        self._withdraw_early_marks()
        session.set_detection(found)
        for message in found.messages:
            session.announced.emit(message)
        waiting = int(marks.with_status(Status.CANDIDATE).sum())
        weaker = len(marks.keys) - int(marks.shown.sum())
        summary = f"{request.detector}: {waiting:,} to review" + (
            ". Space goes to the next." if waiting else "."
        )
        lower = [f"Lower the slider for {weaker:,} weaker ones."] if weaker else []
        lower = [] if session.review.blind else lower
        session.said.emit(" ".join([summary, *lower, *said]))
