"""The spectrogram of each channel (thesis, 5.3.5.1)."""

from collections.abc import Sequence
from dataclasses import dataclass

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.segment_detector import SegmentDetector
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step4_features import preparation
from ied_viewer.detectors.learning.step5_classifying.views import View
from ied_viewer.progress import Progress


@dataclass(frozen=True, kw_only=True)
class TfParameters(preparation.PreparedParameters):
    extra_features: bool = False
    features: int = settings.features_option(paper=200, default=100)
    magnitudes: str = preparation.magnitudes_option(paper="plain")


class Tf(SegmentDetector[TfParameters]):
    """Channels × 11 × 9 features, with no decomposition."""

    parameter_type = TfParameters

    def views(self) -> Sequence[View]:
        return [View("tf", self._features)]

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        return self.parameters.preparation(material.background)

    def _features(self, segments: Floats, learnt: Arrays) -> Floats:
        settings = self.parameters
        return preparation.spectrogram_features(
            settings.prepared(segments, learnt), settings.magnitudes
        )
