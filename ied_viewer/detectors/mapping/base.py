"""What the mapping detectors share: intracranial channels are read in training, and never after."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.segment_detector import SegmentDetector
from ied_viewer.detectors.learning.settings import Shape
from ied_viewer.detectors.learning.step1_reading.channels import shared_channels
from ied_viewer.detectors.learning.step1_reading.signal import Signal
from ied_viewer.detectors.learning.step2_candidates.stages import peak_fields
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.parameters import option
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import ChannelType, Recording

Translation = Callable[[Floats], Floats]

_MARKS_TO_CHOOSE_CONTACTS = 60


@dataclass(frozen=True, kw_only=True)
class MappingParameters(settings.SegmentParameters):
    signals: str = "scalp"
    high: float = settings.high_option(paper=100.0)
    contacts: int = option(
        12, "Keep this many of the most involved intracranial channels", limits=(1, 64)
    )


@dataclass(frozen=True, kw_only=True)
class TranslatorParameters(MappingParameters):
    low: float = settings.low_option(paper=1.0)
    reference: str = settings.reference_option(paper="average")
    # A gain for each channel would bend the fields that the mapping cancels.
    relative: bool = option(False, "Measure each channel against its background")


M = TypeVar("M", bound=MappingParameters)
T = TypeVar("T", bound=TranslatorParameters)


class MappingDetector(SegmentDetector[M]):
    """Its model's channels are on the scalp."""

    def check(self, recording: Recording) -> None:
        """Raise unless the recording has both kinds of channel."""
        for kind in (ChannelType.INTRACRANIAL, ChannelType.SCALP):
            if not recording.eeg_channels(kind):
                raise IedViewerError(
                    f"{self.name} learns from concurrent scalp and intracranial channels, and "
                    f"{recording.name} has no {kind} channel. Check the channel types, or "
                    "use a model trained on a recording that has both."
                )

    def train(self, examples: Sequence[MarkedRecording], progress: Progress = SILENT) -> Model:
        for example in examples:
            self.check(example.recording)
        return super().train(examples, progress)

    def choose_contacts(self, material: Material, progress: Progress) -> list[str]:
        """The intracranial channels that all recordings have, or those most involved."""
        names = [c.name for c in shared_channels(material.recordings, "intracranial")]
        if len(names) <= self.parameters.contacts:
            return names
        sample = material.examples.discharges.at_most(_MARKS_TO_CHOOSE_CONTACTS)
        around = Shape(self.shape.rate, self.shape.before, self.shape.before)
        segments = self.intracranial(material, names, sample, around, progress)
        involvement = np.mean(peak_fields(segments, around) ** 2, axis=0)
        return [names[row] for row in np.sort(np.argsort(-involvement)[: self.parameters.contacts])]

    def intracranial(
        self,
        material: Material,
        contacts: Sequence[str],
        examples: Examples,
        shape: Shape,
        progress: Progress,
    ) -> Floats:
        """Examples × contacts × samples, in microvolts."""
        as_recorded = np.eye(len(contacts), dtype=np.float32)
        parameters = replace(self.parameters, relative=False)
        signals = [Signal(r, contacts, as_recorded, parameters, shape) for r in material.recordings]
        segments = _read(signals, examples, shape, progress)
        if np.ptp(segments, axis=2).max() < 1e-3:
            raise IedViewerError(
                "The intracranial channels are flat at every mark. Check the channel types."
            )
        return segments

    def scalp(
        self, material: Material, examples: Examples, shape: Shape, progress: Progress
    ) -> Floats:
        """The examples again, in segments of another shape."""
        names = [channel.name for channel in material.channels]
        signals = [
            Signal(recording, names, material.reference, self.parameters, shape)
            for recording in material.recordings
        ]
        return _read(signals, examples, shape, progress)


class Translator(MappingDetector[T]):
    """Estimates the intracranial signal itself. Its arrays name the `estimated_channels`."""

    shape = Shape(before=32, after=32)

    @abstractmethod
    def translation(self, learnt: Arrays) -> Translation:
        """From n × scalp channels × 64 to microvolts, n × estimated channels × 64."""


def _read(
    signals: Sequence[Signal], examples: Examples, shape: Shape, progress: Progress
) -> Floats:
    segments = np.empty((len(examples), len(signals[0].reader.channels), shape.length), np.float32)
    for subject, signal in enumerate(signals):
        step = progress.part(subject / len(signals), (subject + 1) / len(signals))
        own = examples.subjects == subject
        segments[own] = signal.segments(examples.times[own], shape.before, shape.after, step)
    return segments
