"""Spatial and morphological component analysis (thesis, chapter 4)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.algorithms.cp import cp_factors
from ied_viewer.detectors.base import Detection, MarkedRecording
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.segment_detector import SegmentDetector
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.detectors.learning.step4_features import preparation
from ied_viewer.detectors.learning.step4_features.scored_factors import (
    ACCEPTING_SCORES,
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
from ied_viewer.recording import Recording


@dataclass(frozen=True, kw_only=True)
class SmcaParameters(preparation.PreparedParameters):
    high: float = settings.high_option(paper=70.0)
    mains: str = settings.mains_option(paper="50")
    detrend: bool = preparation.detrend_option(paper=False)
    features: int = settings.features_option(paper=80)
    magnitudes: str = preparation.magnitudes_option(paper="squared")
    rank: int = option(5, "Components of the decomposition", limits=(1, 20))
    balance: str = option(
        "repeat",
        "Repeat the marks of rare scores, or trim every score to the rarest",
        choices=("repeat", "trim"),
        paper="trim",
    )


class Smca(SegmentDetector[SmcaParameters]):
    """Decomposes samples × channels × discharges × scores. A score without marks is left out."""

    parameter_type = SmcaParameters

    def train(self, examples: Sequence[MarkedRecording], progress: Progress = SILENT) -> Model:
        require_scores(self.name, examples)
        return super().train(examples, progress)

    def detect(
        self, recording: Recording, model: Model | None = None, progress: Progress = SILENT
    ) -> Detection:
        detection = super().detect(recording, model, progress)
        known = model.arrays.get("scores", ()) if model else ()
        if missing := ", ".join(str(score) for score in ACCEPTING_SCORES if score not in known):
            said = f"{self.name} had no mark with score {missing}, so it learnt from the others."
            return replace(detection, messages=(*detection.messages, said))
        return detection

    def views(self) -> Sequence[View]:
        extra = component_features if self.parameters.extra_features else None
        return [View("smca", self._features, extra)]

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        discharges = scored(self.name, material.examples.discharges)
        scores = np.unique(discharges.scores)
        learnt = self.parameters.preparation(material.background)
        tensor = self._tensor([discharges[discharges.scores == score] for score in scores], learnt)
        temporal, spatial, _, by_score = cp_factors(tensor, self.parameters.rank, progress=progress)
        return factor_arrays(temporal, spatial, learnt) | {
            "score_factors": (by_score / (np.abs(by_score).max() or 1)).astype(np.float32),
            "scores": scores.astype(np.int32),
        }

    def _tensor(self, groups: Sequence[Examples], learnt: Arrays) -> Floats:
        choose = min if self.parameters.balance == "trim" else max
        count = choose(map(len, groups))
        equal = (group.segments[np.arange(count) * len(group) // count] for group in groups)
        return np.stack([slices(segments, self.parameters, learnt) for segments in equal], axis=3)

    def _features(self, segments: Floats, learnt: Arrays) -> Floats:
        """Spectrograms of X B Dᵀ (equation 4.2): scores × 11 × 9 values."""
        projected = (learnt["score_factors"] @ learnt["spatial_filters"].T) @ segments
        settings = self.parameters
        return preparation.spectrogram_features(settings.detrended(projected), settings.magnitudes)
