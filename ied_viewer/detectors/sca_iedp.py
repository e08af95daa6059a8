"""Spatial component analysis that weighs each discharge by its score (thesis, chapter 5)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.algorithms.cp_gradient import cp_opt
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.cross_validation import choose_by_cross_validation
from ied_viewer.detectors.learning.segment_detector import SegmentDetector
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.detectors.learning.step4_features import preparation
from ied_viewer.detectors.learning.step4_features.scored_factors import (
    component_features,
    factor_arrays,
    require_scores,
    scored,
    slices,
)
from ied_viewer.detectors.learning.step5_classifying.views import View
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.parameters import option
from ied_viewer.progress import SILENT, Progress

_WEIGHT_BY_SCORE = {5: 0.2, 6: 0.6, 7: 0.8, 8: 0.9, 9: 1.0}
_RANKS_TRIED = (1, 2, 3, 4)
_OF_EACH_SUBJECT = 30


@dataclass(frozen=True, kw_only=True)
class ScaIedpParameters(preparation.PreparedParameters):
    features: int = settings.features_option(paper=100)
    magnitudes: str = preparation.magnitudes_option(paper="plain")
    rank: int = option(4, "Components; 0 for nested cross-validation", limits=(0, 20), paper=0)
    weighted: bool = option(True, "Weigh by score (CP-WOPT); without it, CP-OPT")


class ScaIedp(SegmentDetector[ScaIedpParameters]):
    """One recording makes a three-way tensor, and several a four-way one with a subject mode."""

    parameter_type = ScaIedpParameters

    def train(self, examples: Sequence[MarkedRecording], progress: Progress = SILENT) -> Model:
        if self.parameters.weighted:
            require_scores(self.name, examples)
        return super().train(examples, progress)

    def views(self) -> Sequence[View]:
        extra = component_features if self.parameters.extra_features else None
        return [View("sca", self._features, extra)]

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        learnt = self.parameters.preparation(material.background)

        def fit(examples: Examples, rank: int, progress: Progress = SILENT) -> Arrays:
            tensor, weights = self.tensor(examples.discharges, learnt)
            temporal, spatial, *_ = cp_opt(tensor, rank, weights, progress=progress)
            taken = {"decomposed": np.array(np.count_nonzero(weights))} if tensor.ndim > 3 else {}
            return factor_arrays(temporal, spatial, learnt) | taken

        examples, rank = material.examples, self.parameters.rank
        if not rank:
            trying, progress = progress.part(0, 0.9), progress.part(0.9, 1)
            rank = choose_by_cross_validation(self, examples, _RANKS_TRIED, fit, trying)
        return fit(examples, rank, progress)

    def tensor(self, discharges: Examples, learnt: Arrays) -> tuple[Floats, Floats]:
        """Samples × channels × discharges (× subjects), and the weights of its last modes.

        A subject with fewer discharges than the others is filled up with slices of no weight.
        """
        if self.parameters.weighted:
            discharges = scored(self.name, discharges)
        groups = [discharges[discharges.subjects == s] for s in np.unique(discharges.subjects)]
        most = _OF_EACH_SUBJECT if len(groups) > 1 else len(discharges)
        weights = np.zeros((min(max(map(len, groups)), most), len(groups)))
        tensor = np.zeros((*discharges.segments.shape[:0:-1], *weights.shape))
        for subject, group in enumerate(group.at_most(most) for group in groups):
            tensor[..., : len(group), subject] = slices(group.segments, self.parameters, learnt)
            weights[: len(group), subject] = [
                _WEIGHT_BY_SCORE[score] if self.parameters.weighted else 1 for score in group.scores
            ]
        return (tensor, weights) if len(groups) > 1 else (tensor[..., 0], weights[:, 0])

    def _features(self, segments: Floats, learnt: Arrays) -> Floats:
        """Spectrograms of X B (equation 5.10): R × 11 × 9 values."""
        projected = self.parameters.detrended(learnt["spatial_filters"].T @ segments)
        return preparation.spectrogram_features(projected, self.parameters.magnitudes)
