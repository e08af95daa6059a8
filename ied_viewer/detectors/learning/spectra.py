"""The settings and the spectrogram features of the thesis's chapters 4 and 5."""

from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.segment_features import detrend, flatten, spectrogram
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.parameters import option


def detrend_option(paper: bool) -> bool:
    return option(False, "Take each segment's linear trend away", paper=paper)


def scales_option(paper: int) -> int:
    return option(12, "Frequencies of the wavelet transform", limits=(2, 64), paper=paper)


@dataclass(frozen=True, kw_only=True)
class ComparedParameters(settings.SegmentParameters):
    """What the methods that chapter 5 compares have in common."""

    high: float = settings.high_option(paper=48.0)
    mains: str = settings.mains_option(paper="none")
    classifier: str = settings.classifier_option(paper="bagged-trees")
    detrend: bool = detrend_option(paper=True)

    def prepared(self, segments: Floats) -> Floats:
        return detrend(segments) if self.detrend else segments


def magnitude_option(paper: str) -> str:
    choices = ("logarithm", "plain", "squared")
    return option("logarithm", "How spectrograms are scaled", choices=choices, paper=paper)


def spectrogram_features(traces: Floats, magnitudes: str) -> Floats:
    """n × traces × 96 to n × (traces · 11 · 9)."""
    features = flatten(spectrogram(traces))
    if magnitudes == "plain":
        return features
    return np.square(features) if magnitudes == "squared" else np.log1p(features)
