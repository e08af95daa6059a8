"""The kurtosis of each channel (thesis, 6.2.3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.algorithms.segment_features import flatten, khatri_rao_kurtosis
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.segment_detector import SegmentDetector
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step4_features import preparation
from ied_viewer.detectors.learning.step5_classifying.views import View
from ied_viewer.progress import Progress

_AROUND_PEAK_SECONDS = 0.05


@dataclass(frozen=True, kw_only=True)
class KurtosisParameters(preparation.PreparedParameters):
    reference: str = settings.reference_option(paper="ears")
    classifier: str = settings.classifier_option(paper="naive-bayes")


class Kurtosis(SegmentDetector[KurtosisParameters]):
    """CFA without its projection, which shows what that projection is worth."""

    parameter_type = KurtosisParameters

    def views(self) -> Sequence[View]:
        extra = self._moments if self.parameters.extra_features else None
        return [View("kurtosis", self._features, extra)]

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        return self.parameters.preparation(material.background)

    def _features(self, segments: Floats, learnt: Arrays) -> Floats:
        unweighted = np.ones((self.shape.length, 1), np.float32)
        return flatten(khatri_rao_kurtosis(self.parameters.prepared(segments, learnt), unweighted))

    def _moments(self, segments: Floats, learnt: Arrays) -> Floats:
        """The second and third moments near the peak: kurtosis is blind to size, sign and time."""
        peak, reach = self.shape.before, self.shape.samples(_AROUND_PEAK_SECONDS)
        near = self.parameters.prepared(segments[..., peak - reach : peak + reach + 1], learnt)
        near = near - near.mean(axis=2, keepdims=True)
        squares = near * near
        return flatten(np.log1p(squares.mean(axis=2)), np.cbrt((squares * near).mean(axis=2)))
