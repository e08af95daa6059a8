"""Sends each kind of channel to the method that suits it."""

from collections.abc import Sequence
from dataclasses import replace

from ied_viewer.detectors.base import Detection, Detector, MarkedRecording
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.parameters import Parameters
from ied_viewer.detectors.registry import create_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording


class Auto(Detector[Parameters]):
    parameter_type = Parameters

    def train(self, examples: Sequence[MarkedRecording], progress: Progress = SILENT) -> Model:
        raise IedViewerError(
            f"{self.name} needs no training. Detect with it as it is, or train lpp-svm, scfa or "
            "tca-sca on your marks."
        )

    def detect(
        self, recording: Recording, model: Model | None = None, progress: Progress = SILENT
    ) -> Detection:
        found = create_detector("nnmf").detect(recording, None, progress)
        return Detection([replace(m, detector=self.name) for m in found.marks], found.messages)
