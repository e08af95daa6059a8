"""Simultaneous multilinear low-rank approximation of tensors (thesis, 5.3.5.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.algorithms.segment_features import flatten, project
from ied_viewer.algorithms.tucker import non_negative_factors
from ied_viewer.algorithms.wavelets import morlet_frequencies, reduced_scalogram, scalogram
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.segment_detector import SegmentDetector
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step4_features import preparation
from ied_viewer.detectors.learning.step5_classifying.views import View
from ied_viewer.detectors.parameters import option
from ied_viewer.progress import Progress

_MOST_VALUES = 3_000_000
_FEWEST_SEGMENTS = 10
_MODES = ("temporal", "spectral", "spatial")


@dataclass(frozen=True, kw_only=True)
class SmlratParameters(preparation.PreparedParameters):
    extra_features: bool = False
    features: int = settings.features_option(paper=100, default=100)
    scales: int = preparation.scales_option(paper=38)
    temporal_rank: int = option(15, "Components in time", limits=(1, 48))
    spectral_rank: int = option(4, "Components in frequency", limits=(1, 32), paper=10)


class Smlrat(SegmentDetector[SmlratParameters]):
    """A non-negative Tucker decomposition of the discharges' scalograms."""

    parameter_type = SmlratParameters

    def views(self) -> Sequence[View]:
        return [View("smlrat", self._features)]

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        settings, discharges = self.parameters, material.examples.discharges
        frequencies = morlet_frequencies(settings.scales, settings.high / self.shape.rate)
        affordable = _MOST_VALUES // (discharges.segments[0].size * settings.scales)
        segments = discharges.at_most(max(affordable, _FEWEST_SEGMENTS)).segments
        learnt = settings.preparation(material.background) | {"frequencies": frequencies}
        tensor = scalogram(settings.prepared(segments, learnt), frequencies).T
        ranks = (settings.temporal_rank, settings.spectral_rank, len(material.channels))
        factors = non_negative_factors(tensor, ranks, progress=progress)
        for mode, factor in zip(_MODES, factors, strict=True):
            learnt |= {f"{mode}_factors": factor, f"{mode}_inverse": np.linalg.pinv(factor)}
        return learnt | {"decomposed": np.array(len(segments))}

    def _features(self, segments: Floats, learnt: Arrays) -> Floats:
        """Each segment's core (equation 5.17): channels × spectral × temporal components."""
        temporal, spectral, spatial = (learnt[f"{mode}_inverse"] for mode in _MODES)

        def core(magnitudes: Floats) -> Floats:
            reduced = spectral @ project(magnitudes, temporal.T)
            return flatten(spatial @ reduced.reshape(*reduced.shape[:2], -1))

        return reduced_scalogram(
            self.parameters.prepared(segments, learnt), learnt["frequencies"], core
        )
