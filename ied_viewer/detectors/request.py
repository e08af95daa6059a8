"""What a user asks of a detection, checked once, before any file is read."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from ied_viewer.detectors.base import DEFAULT_THRESHOLD, Detection, Offer
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.parameters import Value
from ied_viewer.detectors.registry import create_detector
from ied_viewer.detectors.run import DEFAULT_DETECTOR, detector_for, run_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.review import Mark
from ied_viewer.review.span import Stretch


@dataclass(frozen=True)
class Request:
    """No `channels` means all the EEG channels."""

    detector: str = DEFAULT_DETECTOR
    preset: str = "default"
    settings: Mapping[str, Value] = field(default_factory=dict)
    model: Model | None = None
    channels: tuple[str, ...] = ()
    threshold: float = DEFAULT_THRESHOLD

    @classmethod
    def checked(
        cls,
        detector: str | None,
        *,
        model: Model | None,
        preset: str,
        settings: Mapping[str, Value] | None,
        channels: Sequence[str] | None,
        threshold: float,
    ) -> Self:
        if not 0 <= threshold <= 1:
            raise IedViewerError(f"The threshold cannot be {threshold:g}. Give one from 0 to 1.")
        if model and detector not in (None, model.detector):
            raise IedViewerError(
                f"The model is for {model.detector}, not {detector}. Leave the detector out."
            )
        if model and (settings or preset not in ("default", model.parameters.get("preset"))):
            raise IedViewerError("A model keeps the settings it was trained with. Leave them out.")
        name = model.detector if model else detector or DEFAULT_DETECTOR
        request = cls(name, preset, dict(settings or {}), model, tuple(channels or ()), threshold)
        request.describe()
        return request

    def run(
        self,
        recording: Recording,
        marks: Sequence[Mark] = (),
        progress: Progress = SILENT,
        offer: Offer | None = None,
        seizures: Sequence[Stretch] = (),
    ) -> Detection:
        """Every candidate, whatever the threshold."""
        return run_detector(
            self.detector,
            recording.select(self.channels) if self.channels else recording,
            marks=marks,
            model=self.model,
            preset=self.preset,
            settings=self.settings,
            progress=progress,
            offer=offer,
            seizures=seizures,
        )

    def confident(self, marks: Sequence[Mark]) -> list[Mark]:
        return [mark for mark in marks if (mark.confidence or 0) >= self.threshold]

    def describe(self) -> dict[str, Any]:
        """What the review records about a run."""
        detector = (
            detector_for(self.model)
            if self.model
            else create_detector(self.detector, self.preset, self.settings)
        )
        return {
            "detector": detector.name,
            "settings": asdict(detector.parameters),
            "channels": list(self.channels),
            "model": self.model.digest() if self.model else None,
        }
